import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec
from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from engines.errors import InputError
from engines.scenario import Run, Scenario, mismatches, read_scenario, run
from engines.scenario.syntax import MAX_FILE_BYTES
from marketlab.kit.registry import market_named

NOT_A_SCENARIO = 2


class Command(BaseCommand):
    help = "Run scenario files and explain each run in words."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print one line of JSON a file")

    def handle(self, *args: Any, **options: Any) -> None:
        all_ran = True
        for path in options["files"]:
            try:
                finished = run(_read(path))
            except InputError as error:
                self.stderr.write(f"{path}: {error}")
                all_ran = False
                continue
            if options["json"]:
                self.stdout.write(json.dumps(finished.result()))
            else:
                self.stdout.write("\n".join(_story(path, finished)) + "\n\n")
        if not all_ran:
            raise SystemExit(NOT_A_SCENARIO)


def _read(path: Path) -> Scenario:
    try:
        with path.open("rb") as file:
            return read_scenario(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(_("the file cannot be read (%(cause)s)"), cause=error.strerror) from None


def _story(path: Path, finished: Run) -> Iterator[str]:
    scenario = finished.scenario
    words = market_named(scenario.market).words(scenario.setup)
    yield scenario.title or path.name
    if scenario.source:
        yield _("Source: %(source)s") % {"source": scenario.source}
    yield words.opening()
    yield ""
    for number, step in enumerate(finished.steps, start=1):
        yield f"{number:>3}. {words.command(step.command)}"
        for event in step.events:
            yield f"       {words.event(event)} {words.why(event)}".rstrip()
    if scenario.expect is None:
        return
    yield ""
    wrong = mismatches(finished)
    if not wrong:
        yield _("The run gives what the file expects.")
    for key, expected, actual in wrong:
        yield _("Not as expected, under %(key)s: expected %(expected)s, got %(actual)s") % {
            "key": key,
            "expected": msgspec.json.encode(expected).decode(),
            "actual": msgspec.json.encode(actual).decode(),
        }
