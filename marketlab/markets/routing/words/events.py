"""Sentences for what happened."""

from django.utils.translation import gettext_lazy as _

from engines import routing
from engines.messages import HIDDEN, Event, Side
from engines.routing import (
    Session,
    Setup,
    Venue,
)
from marketlab.kit.narrator import Narrator
from marketlab.kit.types import Text

_PLACED = {
    Side.BUY: _("%(id)s waits on %(venue)s to buy %(quantity)s at %(price)s."),
    Side.SELL: _("%(id)s waits on %(venue)s to sell %(quantity)s at %(price)s."),
}
_SESSIONS = {
    Session.EARLY: _("The private markets have not opened yet."),
    Session.DAY: _("The private markets open for the day."),
    Session.EVENING: _("The private markets close for the day."),
    Session.NIGHT: _(
        "J-Market opens for the night. Its prices must stay between %(low)s and %(high)s, around "
        "the TSE's close of %(base_price)s."
    ),
    Session.OVER: _("Trading is over until the next day."),
}
_HEADLINES: dict[type[Event], Text] = {
    routing.Held: _("The broker keeps %(id)s, for %(quantity)s, to send to %(venue)s later."),
    routing.Expired: _("%(id)s lapses on %(venue)s, with %(quantity)s unfilled."),
    routing.PartMissed: _(
        "Of the %(sent)s that %(id)s sent to %(venue)s, %(quantity)s must go on to the TSE."
    ),
    routing.WentDown: _("An outage stops %(system)s."),
    routing.Restored: _("The outage of %(system)s is over."),
    routing.DelaySet: _("From now on, a routed part takes %(delay_ms)s to reach %(venue)s."),
    routing.TimeSet: _("The time of day is %(time_of_day_ms)s."),
    routing.DayBegan: _(
        "Business day %(day)s begins from a base price of %(base_price)s. Prices must stay "
        "between %(low)s and %(high)s."
    ),
}


def headline(event: Event) -> Text:
    """Empty for one of the TSE's own events."""
    match event:
        case routing.TseTrade() | routing.AwayTrade():
            if event.buy == event.sell == HIDDEN:
                return _("On %(venue)s, there is a trade of %(quantity)s at %(price)s.")
            return _("On %(venue)s, %(buy)s buys %(quantity)s from %(sell)s at %(price)s.")
        case routing.Placed():
            return _PLACED[event.side]
        case routing.SessionChanged():
            return _SESSIONS[event.session]
        case routing.Receipt(side=Side.BUY):
            return _("Receipt: %(id)s has bought %(filled)s for %(value)s.")
        case routing.Receipt():
            return _("Receipt: %(id)s has sold %(filled)s for %(value)s.")
    return _HEADLINES.get(type(event), "")


def decision(words: Narrator[Setup], event: routing.Routed) -> str:
    if len(event.parts) == 1:
        sentence = _("The router sends all of %(id)s to %(venue)s.")
        return words.say(event, sentence, venue=event.parts[0].venue)
    away = _("%(quantity)s to %(venue)s at %(price)s")
    to_tse = _("%(quantity)s to %(venue)s")
    parts = (words.say(part, to_tse if part.venue is Venue.TSE else away) for part in event.parts)
    return words.say(event, _("The router splits %(id)s: %(parts)s."), parts="; ".join(parts))
