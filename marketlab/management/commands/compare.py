import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from marketlab.compare.comparison import Comparison
from marketlab.compare.experiments import experiments
from marketlab.compare.figures import Cell
from marketlab.compare.findings import Findings
from marketlab.compare.forms import ComparisonForm, RunsForm
from marketlab.compare.plans import BadPlan, Plan


class Command(BaseCommand):
    help = "Send one order through every market, as /compare/ does. See docs/teaching/compare.md."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        for name, field in ComparisonForm.base_fields.items():
            text = f"{field.label}. {field.help_text} Default: {field.initial}."
            parser.add_argument(f"--{name}", help=text.replace("%", "%%"))
        parser.add_argument("--experiment", choices=experiments(), help="Run a guided experiment.")
        parser.add_argument("--json", action="store_true", help="Print one line of JSON.")

    def handle(self, *args: Any, **options: Any) -> None:
        names = (*ComparisonForm.base_fields, "experiment")
        given = {name: options[name] for name in names if options[name] is not None}
        if "experiment" in given and given.keys() - {"experiment", *RunsForm.base_fields}:
            raise CommandError("An experiment takes only --runs and --seed.", returncode=2)
        try:
            plan = Plan.read(given)
        except BadPlan as error:
            raise CommandError(" ".join(map(str, error.args)), returncode=2) from None
        results = plan.study.results()
        report = Findings(plan.experiment, results) if plan.experiment else Comparison(results)
        if options["json"]:
            self.stdout.write(json.dumps(report.as_json()))
            return
        self.stdout.write(
            f"Runs: {plan.study.runs}. Seed: {plan.study.seed}. Means with 95% intervals; "
            "* marks a clear difference. A model, not history.\n\n"
        )
        lines = _findings(report) if isinstance(report, Findings) else _comparison(report)
        self.stdout.write("\n".join(lines))


def _comparison(report: Comparison) -> Iterator[str]:
    yield report.headline()
    for measure, _figure, rows in report.panels():
        heads = (f"{measure.title}, {measure.unit}", "Mean", f"Against {report.baseline_name}")
        yield from _table(heads, ((row.market, (row.level, row.difference)) for row in rows))
    yield from _table(("Who gained, basis points", *report.names.values()), report.gains_rows())


def _findings(report: Findings) -> Iterator[str]:
    yield str(report.guide.chart)
    yield from _table((report.guide.along, *(line.name for line in report.series)), report.rows())
    for verdict in report.verdicts:
        yield f"\n{verdict.question}\n  {verdict.answer} {verdict.standing_words}."
        yield f"  {verdict.evidence}"
    if thresholds := report.thresholds():
        yield from ("", *thresholds)


def _table(
    heads: Sequence[object], rows: Iterable[tuple[object, Sequence[Cell | None]]]
) -> Iterator[str]:
    def written(cell: Cell | None) -> str:
        return f"{cell.mean}{'*' * cell.clear} ({cell.interval})" if cell else ""

    grid = [[*map(str, heads)], *([str(name), *map(written, cells)] for name, cells in rows)]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    yield ""
    for line in grid:
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
