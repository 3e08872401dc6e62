"""Loads and checks the markets when Django starts."""

from django.apps import AppConfig
from django.conf import settings
from django.core import checks
from django.utils import translation

from marketlab.kit.registry import market_folders, registry
from marketlab.kit.trials import try_out


class MarketLabConfig(AppConfig):
    """It comes before the site's other apps, so that they see only the markets that passed."""

    name = "marketlab"

    def ready(self) -> None:
        # Imported here, because lessons need the other apps' models to be loaded.
        from marketlab.plugin_checks import check_plugins

        # With a language active, Django would keep a catalog made without the plug-ins' texts.
        with translation.override(None):
            registry().check_each(try_out)
            check_plugins()
        # Django has no hook for more translation folders. Later ones never override earlier ones.
        settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, *market_folders("locale")]
        checks.register(markets_left_out)


def markets_left_out(**_options: object) -> list[checks.CheckMessage]:
    return [checks.Warning(str(each), id="marketlab.W001") for each in registry().failures]
