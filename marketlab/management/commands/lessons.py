from pathlib import Path
from typing import Any

import msgspec
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.template.defaultfilters import pluralize

from engines.errors import InputError
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import MAX_FILE_BYTES
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.prose import plain_text
from marketlab.kit.registry import registry
from marketlab.lessons.catalog import LessonFile, lesson_paths
from marketlab.lessons.check import faults
from marketlab.lessons.script import Script

_JSON = msgspec.json.Encoder(decimal_format="number", enc_hook=lambda _value: "(a function)")


class Command(BaseCommand):
    help = "List lessons, check them against the engines, or try a query on one."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "files", nargs="*", type=Path, metavar="FILE", help="by default, the shipped lessons"
        )
        mode = parser.add_mutually_exclusive_group()
        mode.add_argument("--check", action="store_true", help="exit 1 if any lesson has a fault")
        mode.add_argument("--read", action="store_true", help="print the text with its numbers")
        mode.add_argument("--ask", action="append", metavar="QUERY", help="print a query's value")

    def handle(self, *args: Any, **options: Any) -> None:
        failed, left_out = 0, registry().failures
        # A faulty lesson takes its whole plug-in off the site, so no file below would show it.
        for failure in left_out:
            self.stderr.write(str(failure))
        for path in options["files"] or lesson_paths():
            try:
                with path.open("rb") as opened:
                    file = LessonFile(path.stem, opened.read(MAX_FILE_BYTES + 1), False)
                found = faults(file) if options["check"] else []
                if not found:
                    self._describe(file, options)
            except InputError as error:
                found = [str(error)]
            except OSError as error:
                found = [f"the file cannot be read ({error.strerror})"]
            for fault in found:
                self.stderr.write(f"{path}: {fault}")
            failed += bool(found)
        if failed:
            raise CommandError(f"lessons with faults: {failed}")
        if left_out and options["check"] and not options["files"]:
            raise CommandError(f"markets whose lessons could not be checked: {len(left_out)}")

    def _describe(self, file: LessonFile, options: dict[str, Any]) -> None:
        lesson = file.lesson
        counts = {"step": len(lesson.steps), "task": len(lesson.task_ids), "minute": lesson.minutes}
        size = ", ".join(f"{count} {noun}{pluralize(count)}" for noun, count in counts.items())
        self.stdout.write(f"{'ok  ' if options['check'] else ''}{file.slug}: {file.title} ({size})")
        if options["read"]:
            self._read(Script(file))
        for query in options["ask"] or ():
            value = Script(file).scope(lesson.steps[0].run, lesson.steps[0].at).ask(query)
            shown = value.names if isinstance(value, Facts) else value
            self.stdout.write(f"{query} = {_JSON.encode(shown).decode()}")

    def _read(self, script: Script) -> None:
        for step in script.lesson.steps:
            scope = script.scope(step.run, step.at)
            lines = [f"\n## {prose.heading(step.title)}", plain_text(step.text, scope)]
            if task := step.task:
                solved = task.mark(scope, task.right_answer(scope))
                lines.append(f"? {plain_text(task.question, scope)}")
                for answer, feedback in task.wrong_answers(scope):
                    wrong = task.mark(scope, answer)
                    lines.append(f"  wrong: {wrong.given} -> {plain_text(feedback, wrong.scope)}")
                lines.append(f"  hint: {plain_text(task.hint, scope)}")
                lines.append(
                    f"  right: {solved.given} -> {plain_text(task.solution, solved.scope)}"
                )
            self.stdout.write("\n".join(lines))
