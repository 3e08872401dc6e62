"""The context of picture.html: an order splitting over the seven books, and what it got."""

from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import routing as sor
from engines.messages import Audience
from engines.prices import MS_PER_SECOND, from_units, plain
from engines.routing import PassCause, Status, System, Venue
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.picture import status as tse_status
from marketlab.markets.routing import books, flow, panels
from marketlab.markets.routing.journey import Journey, RoutingMoment, latest_journey
from marketlab.markets.routing.replays import WAYS, way_of
from marketlab.markets.routing.words.names import time_of_day

SLOW_SECONDS = 2
"""The delay that a venue's Slow button sets."""

STOPPED = {
    Status.CLOSED: gettext_lazy("closed"),
    Status.HALTED: gettext_lazy("halted"),
    Status.DOWN: gettext_lazy("down"),
}
_PASSED_OVER = {
    PassCause.NOTHING_OFFERED: gettext_lazy("empty"),
    PassCause.WORSE_THAN_BENCHMARK: gettext_lazy("worse price"),
    PassCause.BEYOND_LIMIT: gettext_lazy("past limit"),
    PassCause.OUTRANKED: gettext_lazy("not needed"),
    PassCause.BELOW_UNIT: gettext_lazy("too few"),
    PassCause.OTHER_ROUTER: gettext_lazy("not asked"),
}
BROKEN = {
    System.ROUTERS: gettext_lazy("Routers down"),
    System.R_CROSS_ROUTER: gettext_lazy("R-Cross router down"),
    System.PRICE_FEED: gettext_lazy("Price feed down"),
}


def delay_text(delay_ms: int) -> str:
    seconds = plain(from_units(delay_ms, MS_PER_SECOND))
    return _("%(seconds)s s") % {"seconds": seconds} if delay_ms else ""


def picture(moment: RoutingMoment) -> Context:
    view, depth = books.books_at(moment)
    journey = latest_journey(moment)
    time_ms = view.time_of_day_ms
    context: Context = {
        "journey": journey,
        "tse_status": tse_status(view.tse),
        "time_of_day": "" if time_ms is None else time_of_day(time_ms),
        "broken": [label for system, label in BROKEN.items() if system in view.down],
        "sees_all": moment.viewer is Audience.REFEREE,
        "columns": [_column(each, journey) for each in view.venues],
        "rows": books.rows(view, depth, journey),
        "tracks": flow.tracks(),
        "checks": panels.checklist(journey.decision if journey else None),
        "comparison": partial(panels.comparison, moment, journey),  # replayed only if it is drawn
    }
    if journey is None:
        return context
    way = way_of(journey.order)
    label = WAYS.get(way) or _("%(venue)s only") % {"venue": way}
    return context | {
        "way": _("Split by hand") if journey.is_split_by_hand else label,
        "quantity": figure(journey.order.quantity),
        "ribbons": [(each, _progress(journey, each.venue)) for each in flow.ribbons(journey.sent)],
        "detours": [flow.detour(venue) for venue in journey.missed],
        "is_leaving": journey.turn_index == len(moment.turns) - 1 and len(moment.events) == 1,
        "receipt": journey.receipt and panels.receipt_lines(journey.receipt),
    }


def _progress(journey: Journey, venue: Venue) -> str:
    if journey.filled_on(venue):
        return "filled"
    return "missed" if journey.missed[venue] else "sent"


def _column(each: sor.VenueView, journey: Journey | None) -> Context:
    venue, is_down = each.venue, each.status is Status.DOWN
    seconds = 0 if each.delay_ms else SLOW_SECONDS
    column: Context = {
        "venue": venue.value,
        "note": STOPPED.get(each.status, ""),
        "is_stopped": each.status in STOPPED,
        "is_down": is_down,
        "delay": delay_text(each.delay_ms),
        "slow": {"action": "delay", "venue": venue, "seconds": seconds},
        "switch": {"action": "outage", "venue": venue, "step": "restore" if is_down else "outage"},
    }
    if journey is None:
        return column
    passed_over = journey.decision.passed_over if journey.decision else ()
    cause = next((passed.cause for passed in passed_over if passed.venue is venue), None)
    passed_on = journey.missed.total() if venue is Venue.TSE else 0
    counts = {"sent": journey.sent[venue], "missed": journey.missed[venue], "passed_on": passed_on}
    return column | {
        "note": column["note"] or (_PASSED_OVER.get(cause, "") if cause else ""),
        "progress": _progress(journey, venue),
        **{name: figure(shares) for name, shares in counts.items() if shares},
    }
