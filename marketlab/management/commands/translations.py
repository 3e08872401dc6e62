from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import registry
from marketlab.paths import ASSETS


class Command(BaseCommand):
    help = "Update the .po files from the source, compile them, and list what is missing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--market", metavar="NAME", help="a plug-in's texts, in its own folder")

    def handle(self, *args: Any, **options: Any) -> None:
        plugin = _plugin_named(options["market"]) if options["market"] else None
        if not plugin and not (ASSETS / "manage.py").exists():
            raise CommandError("This changes MarketLab's source, so run it in a clone.")
        try:
            from marketlab.translations import catalogs
        except ImportError:
            raise CommandError("This needs Babel: pip install babel") from None
        faults: list[str] = []
        for language, _name in settings.LANGUAGES:
            if language != settings.LANGUAGE_CODE:
                catalogs.save(language, areas := catalogs.current(language, plugin), plugin)
                faults += catalogs.faults(areas)
        if faults:
            self.stdout.write("\n".join(faults))
            raise CommandError(f"{len(faults)} translations need work.")


def _plugin_named(name: str) -> Manifest:
    market = registry().markets.get(name)
    if market is None:
        causes = (str(each) for each in registry().failures if each.market == name)
        raise CommandError(next(causes, f'No market "{name}" is installed.'))
    if market.is_ours:
        raise CommandError(f'"{name}" comes with MarketLab, so leave out --market.')
    return market
