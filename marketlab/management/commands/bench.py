import json
from importlib import import_module
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

BENCHMARKS = ("hall", "soak", "crashes", "journal", "engines", "sandbox")
"""Modules of marketlab.benchmarks. Each has `measure(options)`, and may have `add_arguments`."""


class Command(BaseCommand):
    help = "Measure speed. docs/figures.md gives the methods and our results."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        choices = parser.add_subparsers(dest="benchmark", required=True)
        for name in BENCHMARKS:
            module = import_module(f"marketlab.benchmarks.{name}")
            own = choices.add_parser(name, help=(module.__doc__ or "").partition("\n")[0])
            own.add_argument("--json", action="store_true")
            own.set_defaults(measure=module.measure)
            if hasattr(module, "add_arguments"):
                module.add_arguments(own)

    def handle(self, *args: Any, **options: Any) -> None:
        figures = {key: _rounded(value) for key, value in options["measure"](options).items()}
        if options["json"]:
            self.stdout.write(json.dumps(figures))
            return
        width = max(map(len, figures))
        for key, value in figures.items():
            self.stdout.write(f"{key:<{width}}  {'not measured' if value is None else value}")


def _rounded(value: object) -> object:
    if not isinstance(value, float):
        return value
    return round(value) if abs(value) >= 1000 or value.is_integer() else float(f"{value:.3g}")
