from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from marketlab.paths import ASSETS


class Command(BaseCommand):
    help = "Update the .po files from the source, compile them, and list what is missing."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not (ASSETS / "manage.py").exists():
            raise CommandError("This changes MarketLab's source, so run it in a clone.")
        try:
            from marketlab.translations import catalogs
        except ImportError:
            raise CommandError("This needs Babel: pip install -r requirements-dev.txt") from None
        faults: list[str] = []
        for language, _name in settings.LANGUAGES:
            if language != settings.LANGUAGE_CODE:
                catalogs.save(language, areas := catalogs.current(language))
                faults += catalogs.faults(areas)
        if faults:
            self.stdout.write("\n".join(faults))
            raise CommandError(f"{len(faults)} translations need work.")
