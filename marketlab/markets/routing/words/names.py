"""What days, times, venues and the broker's systems are called."""

from django.utils.translation import gettext_lazy as _

from engines.prices import MS_PER_SECOND
from engines.routing import (
    System,
    Venue,
    Weekday,
)
from marketlab.kit.types import Text

WEEKDAYS: dict[Weekday, Text] = {
    Weekday.MONDAY: _("Monday"),
    Weekday.TUESDAY: _("Tuesday"),
    Weekday.WEDNESDAY: _("Wednesday"),
    Weekday.THURSDAY: _("Thursday"),
    Weekday.FRIDAY: _("Friday"),
}
NAMES: dict[str, Text] = {
    **{day.value: name for day, name in WEEKDAYS.items()},
    Venue.TSE: _("the TSE"),
    System.ROUTERS: _("the routers"),
    System.R_CROSS_ROUTER: _("the R-Cross router"),
    System.PRICE_FEED: _("the TSE's price feed"),
}


def time_of_day(time_ms: int) -> str:
    minutes, seconds = divmod(-(-time_ms // MS_PER_SECOND), 60)
    hours_and_minutes = f"{minutes // 60}:{minutes % 60:02}"
    return f"{hours_and_minutes}:{seconds:02}" if seconds else hours_and_minutes
