from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from marketlab.databases import leave_the_pool
from marketlab.server.backups.files import dated_name, write_backup


class Command(BaseCommand):
    help = "Save the whole site in one file. A class can go on meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", type=Path, nargs="?", default=Path(), help="a new file, or a folder for one"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        path = path / dated_name("marketlab") if path.is_dir() else path
        if path.exists():
            raise CommandError(f"{path} already exists. Choose another name.")
        leave_the_pool()
        try:
            write_backup(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
        except DatabaseError as error:
            raise CommandError(f"No backup was made: {error}") from None
        self.stdout.write(
            f"Saved {path} ({path.stat().st_size / 1e6:.1f} MB). "
            "It holds students' data and the site's secret key, so keep it private."
        )
