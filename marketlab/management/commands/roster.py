import io
import sys
from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from engines.errors import InputError
from marketlab.courses.roster.headings import ROLES
from marketlab.courses.roster.layout import Choices, find_layout
from marketlab.courses.roster.reading import Student, read_roster
from marketlab.spreadsheets.decoding import ENCODINGS
from marketlab.spreadsheets.sheets import MAX_BYTES

NOT_A_ROSTER = 2


def count(typed: str) -> int:
    if not typed.isdecimal():
        raise ArgumentTypeError("give a whole number")
    return int(typed)


class Command(BaseCommand):
    help = "Print the students in a roster file, and on standard error how it was read."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--encoding", choices=ENCODINGS, default="")
        parser.add_argument("--heading-row", type=count, metavar="N", help="0 if there is none")
        parser.add_argument("--sheet", type=count, metavar="N", help="counted from 1")
        parser.add_argument(
            "--everyone", action="store_true", help="keep staff and withdrawn students"
        )
        parser.add_argument(
            "--leave-out", action="append", metavar="TEXT", help="rows that have this as a cell"
        )
        for role in ROLES:
            option = f"--{role.replace('_', '-')}"
            parser.add_argument(option, type=count, metavar="N", help="its column; 0 for none")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        given = {role: options[role] for role in ROLES if options[role] is not None}
        columns = {role: number - 1 if number else None for role, number in given.items()}
        choices = Choices(
            options["encoding"],
            options["heading_row"],
            columns,
            options["sheet"],
            options["everyone"],
            tuple(options["leave_out"] or ()),
        )
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
            layout = find_layout(data, choices)
            roster = read_roster(layout)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}", returncode=NOT_A_ROSTER) from None
        except InputError as error:
            raise CommandError(f"{path}: {error}", returncode=NOT_A_ROSTER) from None
        if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a name's letters
            sys.stdout.reconfigure(errors="backslashreplace")
        for cells in (Student._fields, *roster.students):
            self.stdout.write("\t".join(cells))
        notes = [f"{ROLES[role]}: column {layout.label(at)}" for role, at in layout.columns.items()]
        if unused := layout.unused_columns:
            notes.append(f"Columns left out: {'; '.join(unused)}")
        for note in (*notes, *roster.left_out, *roster.doubts, f"Students: {len(roster.students)}"):
            self.stderr.write(note, style_func=str)
