"""The aggregation stage as far as it has been shown: both queues, and the attractors' tries."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Event, Side
from engines.optimark import Setup, events
from engines.optimark.events import FailureCause, QueueRow, Share, Shortfall
from marketlab.kit.narrator import Narrator
from marketlab.markets.optimark import labels
from marketlab.markets.optimark.labels import percent

MAX_QUEUE_ROWS = 5
MAX_TRIES = 3
MAX_SEGMENTS = 30
_NARROWEST_NAMED = 0.028  # the part of a bar that one letter of a name needs
_NARROWEST_COUNTED = 0.2  # the further part that a number of shares needs

TryEvent = (
    events.AttractorFailed | events.AttractorFilled | events.PriceImproved | events.NoBetterPrice
)


class Try(NamedTuple):
    """One attempt by an attractor to fill a size at a price."""

    id: str
    side: Side
    price: Decimal
    smallest: int
    largest: int
    stack: tuple[Share, ...]
    shortfall: Shortfall | None
    seeks_better_price: bool
    """Whether the attractor has already filled, and is now trying one tick better."""


class Segment(NamedTuple):
    """One counterparty's part of a bar."""

    id: str
    shares: str
    x: str
    width: str
    middle: str
    label: str
    has_traded: bool


class Bar(NamedTuple):
    """A try, drawn as its counterparties' shares laid end to end against the size wanted."""

    id: str
    side: Side
    title: str
    fills: bool
    verdict: str
    segments: list[Segment]
    width: str
    needed: str
    """Where the smallest size that would do lies."""


class Line(NamedTuple):
    """One row of a queue."""

    row: QueueRow
    sizes: str
    class_name: str
    state: str
    """attracts, failed, taken or nothing."""


class Queue(NamedTuple):
    side: Side
    lines: list[Line]
    more: int


class Aggregation(NamedTuple):
    queues: list[Queue]
    bars: list[Bar]
    earlier_tries: int


def aggregation(shown: Sequence[Event], words: Narrator[Setup]) -> Aggregation:
    """What has been shown since the queues were last ranked."""
    starts = [at for at, event in enumerate(shown) if isinstance(event, events.QueuesRanked)]
    ranked, *since = shown[starts[-1] :] if starts else [None]
    if not isinstance(ranked, events.QueuesRanked):
        return Aggregation([], [], 0)
    tries = _tries(since)
    latest = tries[-MAX_TRIES:]
    best = next((each for each in reversed(tries) if not each.shortfall), None)
    trades = [event for event in since if isinstance(event, events.Aggregated)]
    traded = {party for trade in trades for party in (trade.buy, trade.sell)}
    scale = max((each.largest for each in latest), default=1)
    omitted = sum(event.count for event in since if isinstance(event, events.FailuresOmitted))
    return Aggregation(
        [
            _queue(Side.BUY, ranked.buys, ranked.more_buys, tries, best),
            _queue(Side.SELL, ranked.sells, ranked.more_sells, tries, best),
        ],
        [_bar(each, scale, traded if each is best else set(), words) for each in latest],
        len(tries) - len(latest) + omitted,
    )


def _tries(since: Sequence[Event | None]) -> list[Try]:
    tries: list[Try] = []
    for event in since:
        if not isinstance(event, TryEvent):
            continue
        is_turn = isinstance(event, events.Attraction)
        side = event.side if isinstance(event, events.Attraction) else tries[-1].side
        if isinstance(event, events.AttractorFailed):
            sizes = event.min, event.max
        else:
            sizes = event.quantity, event.quantity
        if isinstance(event, events.AttractorFailed | events.NoBetterPrice):
            stack, shortfall = event.shortfall.stack, event.shortfall
        else:
            stack, shortfall = event.stack, None
        tries.append(Try(event.id, side, event.price, *sizes, stack, shortfall, not is_turn))
    return tries


def _queue(
    side: Side, rows: Sequence[QueueRow], more: int, tries: Sequence[Try], best: Try | None
) -> Queue:
    lines = [
        Line(
            row,
            labels.sizes(row.min, row.max, short=True),
            str(labels.CLASS_NAMES[row.class_]),
            _state(side, row, tries, best),
        )
        for row in rows[:MAX_QUEUE_ROWS]
    ]
    return Queue(side, lines, more + len(rows) - len(lines))


def _state(side: Side, row: QueueRow, tries: Sequence[Try], best: Try | None) -> str:
    if best and best.side is not side:
        shares = (share for share in best.stack if share.id == row.id)
        if any(row.min <= share.quantity <= row.max for share in shares):
            return "taken"
    for each in reversed(tries):
        is_its_turn = not each.seeks_better_price and (each.id, each.price) == (row.id, row.price)
        if is_its_turn and row.min <= each.largest <= row.max:
            return "failed" if each.shortfall else "attracts"
    return ""


def _bar(each: Try, scale: int, traded: set[str], words: Narrator[Setup]) -> Bar:
    segments, start = [], 0
    for share in each.stack[:MAX_SEGMENTS]:
        segments.append(_segment(share, start, scale, share.id in traded))
        start += share.quantity
    if rest := sum(share.quantity for share in each.stack[MAX_SEGMENTS:]):
        segments.append(_segment(Share("…", rest, each.price), start, scale, has_traded=False))
    return Bar(
        each.id,
        each.side,
        _title(each, words),
        each.shortfall is None,
        _verdict(each.shortfall),
        segments,
        percent(each.largest, scale),
        percent(each.smallest, scale),
    )


def _segment(share: Share, start: int, scale: int, has_traded: bool) -> Segment:
    room = share.quantity / scale
    label = share.id if room >= _NARROWEST_NAMED * len(share.id) else ""
    if room >= _NARROWEST_COUNTED + _NARROWEST_NAMED * len(share.id):
        label = f"{share.id} {labels.brief(share.quantity)}"
    return Segment(
        share.id,
        labels.full(share.quantity),
        percent(start, scale),
        percent(share.quantity, scale),
        percent(start + share.quantity / 2, scale),
        label,
        has_traded,
    )


def _title(each: Try, words: Narrator[Setup]) -> str:
    if each.seeks_better_price:
        template = _("A better price? %(sizes)s at %(price)s")
    elif each.side is Side.BUY:
        template = _("%(id)s tries to buy %(sizes)s at %(price)s")
    else:
        template = _("%(id)s tries to sell %(sizes)s at %(price)s")
    is_one_size = each.smallest == each.largest
    sizes = labels.full(each.largest) if is_one_size else labels.sizes(each.smallest, each.largest)
    return template % {"id": each.id, "sizes": sizes, "price": words.price(each.price)}


def _verdict(shortfall: Shortfall | None) -> str:
    if shortfall is None:
        return _("Fills exactly")
    return {
        FailureCause.NO_COUNTERPARTY: _("Nobody at that price"),
        FailureCause.TOO_FEW_SHARES: _("Only %(available)s there"),
        FailureCause.SIZES_DO_NOT_FIT: _("Their minimum sizes do not fit"),
    }[shortfall.cause] % {"available": labels.full(shortfall.available)}
