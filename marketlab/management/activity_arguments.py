"""The arguments of the commands that play an activity."""

from pathlib import Path
from typing import Final

from django.core.management.base import CommandError, CommandParser

from engines.errors import InputError
from engines.scenario.syntax import MAX_FILE_BYTES
from engines.simulation.activity import Activity, read_activity
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.limits import MAX_SEATS

BAD_INPUT: Final = 2


def add_activity_arguments(parser: CommandParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a shipped activity, or an activity file")
    parser.add_argument("--students", type=int, default=30, help="default 30")
    parser.add_argument("--json", action="store_true")


def check_students(count: int) -> None:
    if not 1 <= count <= MAX_SEATS:
        raise CommandError(f"--students goes from 1 to {MAX_SEATS:,}.", returncode=BAD_INPUT)


def activity_named(name: str) -> Activity:
    shipped = shipped_activities()
    if name in shipped:
        return shipped[name]
    try:
        with Path(name).open("rb") as file:
            return read_activity(file.read(MAX_FILE_BYTES + 1))
    except OSError:
        problem = f"it is no file that can be read, nor one of: {', '.join(shipped)}"
    except InputError as error:
        problem = str(error)
    raise CommandError(f"{name}: {problem}", returncode=BAD_INPUT)
