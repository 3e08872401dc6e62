"""Loads and checks the markets when Django starts."""

from django.apps import AppConfig, apps
from django.conf import settings
from django.core import checks
from django.db.models.signals import pre_migrate
from django.utils import translation

from marketlab.kit.registry import market_folders, registry
from marketlab.kit.trials import try_out


class MarketLabConfig(AppConfig):
    """It comes before the site's other apps, so that they see only the markets that passed."""

    name = "marketlab"

    def ready(self) -> None:
        # Imported here, because lessons need the other apps' models to be loaded.
        from marketlab.plugin_checks import check_plugins
        from marketlab.server.backups.automatic import before_migrating

        # With a language active, Django would keep a catalog made without the plug-ins' texts.
        with translation.override(None):
            registry().check_each(try_out)
            check_plugins()
        # Django has no hook for more translation folders. Later ones never override earlier ones.
        settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, *market_folders("locale")]
        checks.register(markets_left_out)
        # The signal is sent once for each app that has models.
        pre_migrate.connect(before_migrating, sender=apps.get_app_config("rooms"))


def markets_left_out(**_options: object) -> list[checks.CheckMessage]:
    return [checks.Warning(str(each), id="marketlab.W001") for each in registry().failures]
