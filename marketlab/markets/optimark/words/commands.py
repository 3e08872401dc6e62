"""What each command asks for."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from engines.messages import Command, Side
from engines.optimark import Cycle, EndDay, Profile, ProfileClass, Quote, Setup, StartDay
from marketlab.kit.narrator import Narrator, shares
from marketlab.markets.optimark.words.phrases import MOST_SPELLED_OUT


def describe(words: Narrator[Setup], command: Command) -> Iterator[str]:
    """Yields nothing for a command that all markets share."""
    match command:
        case Profile():
            yield from _profile(words, command)
        case Quote():
            text = _(
                "On other exchanges, the best buyer bids %(bid)s for %(bid_size)s and the best"
                " seller offers %(ask_size)s at %(ask)s."
            )
            yield words.say(command, text)
        case Cycle():
            yield _("Run a cycle.")
        case EndDay():
            yield _("End the trading day.")
        case StartDay():
            yield _("Start the next trading day.")


def _profile(words: Narrator[Setup], profile: Profile) -> Iterator[str]:
    buys = profile.side is Side.BUY
    yield (
        _("%(id)s enters a profile to buy.") if buys else _("%(id)s enters a profile to sell.")
    ) % {"id": profile.id}
    if buys:
        template = _("It would buy %(sizes)s at %(price)s or less (priority %(priority)s).")
    else:
        template = _("It would sell %(sizes)s at %(price)s or more (priority %(priority)s).")
    for region in profile.regions[:MOST_SPELLED_OUT]:
        yield words.say(region, template)
    if (more := len(profile.regions) - MOST_SPELLED_OUT) > 0:
        yield ngettext(
            "It has %(count)s more such region.", "It has %(count)s more such regions.", more
        ) % {"count": more}
    if profile.cap is not None:
        yield _("It will trade no more than %(cap)s in all.") % {"cap": shares(profile.cap)}
    if profile.class_ is ProfileClass.BOOK:
        yield _("It is a customer's order left with the exchange's specialist (class: book).")
    elif profile.class_ is ProfileClass.PRINCIPAL:
        yield _("It is a dealer's order for its own account (class: principal).")
