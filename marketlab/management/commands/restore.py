from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DEFAULT_DB_ALIAS, DatabaseError

from marketlab.environment import given_secret_key
from marketlab.paths import keep_secret_key
from marketlab.server.backups.files import dated_name, opened_backup, put_back, write_backup
from marketlab.server.backups.tables import holds_data
from marketlab.server.preparation import prepare_database


class Command(BaseCommand):
    help = "Put a backup into this site's database, which may be SQLite or PostgreSQL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace what the site holds, saving it first"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with opened_backup(options["file"]) as backup:
                prepare_database()
                if holds_data(DEFAULT_DB_ALIAS):
                    self._set_aside(options["replace"])
                put_back(backup)
        except (DatabaseError, OSError) as error:
            raise CommandError(f"Nothing was restored: {error}") from None
        self.stdout.write(f"Restored {options['file']}. A round that was running is paused.")
        if (key := backup.secret_key) and key != settings.SECRET_KEY:
            keep_secret_key(settings.DATA_FOLDER, key)
            step = (
                "Set MARKETLAB_SECRET_KEY to it, and restart" if given_secret_key() else "Restart"
            )
            self.stdout.write(
                f"The backup's secret key is now in {settings.DATA_FOLDER / 'secret-key'}. "
                f"{step} any server that is running."
            )

    def _set_aside(self, may_replace: bool) -> None:
        if not may_replace:
            raise CommandError(
                "This site already holds data. Add --replace to replace it; it is saved first."
            )
        path = settings.DATA_FOLDER / dated_name("before-restore")
        write_backup(path)
        self.stdout.write(f"What the site held is saved in {path}")
