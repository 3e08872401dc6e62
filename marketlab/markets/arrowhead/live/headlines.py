"""The words of a headline and of its source."""

from typing import Final

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from engines.arrowhead.play.messages import Headline, Source
from marketlab.kit.types import Text

SOURCES: Final[dict[Source, Text]] = {
    Source.OFFICIAL: pgettext_lazy("source of a headline", "Official"),
    Source.PRESS: pgettext_lazy("source of a headline", "Press report"),
    Source.RUMOUR: pgettext_lazy("source of a headline", "Rumour"),
}
CHANCES: Final[dict[Source, Text]] = {
    Source.OFFICIAL: _("always true"),
    Source.PRESS: _("true 1 time in 2"),
    Source.RUMOUR: _("true 1 time in 5"),
}
_GOOD: Final = (
    _("A huge order is won"),
    _("A takeover bid is coming"),
    _("Profits have doubled"),
    _("A key patent is granted"),
    _("A rival is closing down"),
)
_BAD: Final = (
    _("The main product is recalled"),
    _("A factory is flooded"),
    _("The biggest customer leaves"),
    _("The accounts are wrong"),
    _("A lawsuit is lost"),
)


def story(headline: Headline, number: int) -> Text:
    """Only for show. It follows from what is public, so it tells nothing more."""
    stories = _GOOD if headline.change > 0 else _BAD
    return stories[number % len(stories)]
