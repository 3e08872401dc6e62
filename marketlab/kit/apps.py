"""Loads and checks the markets when Django starts."""

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from marketlab.kit.checks import try_out
from marketlab.kit.registry import market_folders, registry


class KitConfig(AppConfig):
    name = "marketlab.kit"

    def ready(self) -> None:
        registry().check_each(try_out)
        # Django has no hook for more translation folders. Later ones never override earlier ones.
        settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, *market_folders("locale")]
        checks.register(markets_left_out)


def markets_left_out(**_options: object) -> list[checks.CheckMessage]:
    return [checks.Warning(str(each), id="marketlab.W001") for each in registry().failures]
