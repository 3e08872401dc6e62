"""OptiMark's commands and events in plain sentences."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from engines.messages import Command, Event, Refused, Side, Traded
from engines.optimark import (
    CQS,
    Cycle,
    EndDay,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
    StartDay,
    events,
    refusals,
)
from engines.optimark.events import FailureCause, Key
from engines.optimark.limits import LOT
from engines.prices import plain
from marketlab.kit.narrator import Narrator, duration, paragraph, shares

_MOST_SPELLED_OUT = 6
_FINEST_FRACTION = 256
_COUNTING_FIELDS = ("number", "count", "most", "region", "ticks")
"""Every other whole number in a message is a number of shares."""


class Words(Narrator[Setup]):
    echoes = (*Narrator.echoes, events.CycleStarted, events.DayStarted)

    def price(self, value: Decimal) -> str:
        tick, exact = Fraction(self.setup.tick), Fraction(value)
        if _FINEST_FRACTION % tick.denominator or exact % tick or exact < 0:
            return _decimal(value)
        whole, part = divmod(exact, 1)
        return f"{whole:,} {part}" if whole and part else str(part or f"{whole:,}")

    def opening(self) -> str:
        opening = _(
            "OptiMark collects hidden orders, called profiles, and matches them in rounds, called"
            " cycles. A profile gives each price and size a priority, from 0 (no) to 1 (gladly)."
            " Prices are in dollars and move in steps, or ticks, of %(tick)s."
        ) % {"tick": self.price(self.setup.tick)}
        if self.setup.interval_seconds is None:
            return opening
        interval = duration(self.setup.interval_seconds)
        return paragraph([opening, _("A cycle runs every %(interval)s.") % {"interval": interval}])

    def command(self, command: Command) -> str:
        match command:
            case Profile():
                return paragraph(self._profile(command))
            case Quote():
                return _(
                    "On other exchanges, the best buyer bids %(bid)s for %(bid_size)s and the best"
                    " seller offers %(ask_size)s at %(ask)s."
                ) % self._facts(command)
            case Cycle():
                return _("Run a cycle.")
            case EndDay():
                return _("End the trading day.")
            case StartDay():
                return _("Start the next trading day.")
        return super().command(command)

    def event(self, event: Event) -> str:
        template = _headline(event)
        return template % self._facts(event) if template else super().event(event)

    def why(self, event: Event) -> str:
        if isinstance(event, Refused):
            return self._why_refused(event) or super().why(event)
        return paragraph(self._reasons(event))

    def _facts(self, message: Command | Event | Region | events.Shortfall) -> dict[str, object]:
        """A message's fields, with prices and sizes written out, to fill any sentence about it."""
        facts: dict[str, object] = {}
        for name in message.__struct_fields__:
            value = getattr(message, name)
            if name == "priority":
                value = plain(value)
            elif name == "gain":
                value = _decimal(value)
            elif name in ("price", "bid", "ask") or isinstance(value, Decimal):
                value = self.price(value)
            elif name not in _COUNTING_FIELDS and type(value) is int:
                value = shares(value)
            facts[name] = value
        if isinstance(message, Region | events.AttractorFailed):
            facts["sizes"] = _sizes(message.min, message.max)
        return facts

    def _profile(self, profile: Profile) -> Iterator[str]:
        buys = profile.side is Side.BUY
        yield (
            _("%(id)s enters a profile to buy.") if buys else _("%(id)s enters a profile to sell.")
        ) % {"id": profile.id}
        if buys:
            template = _("It would buy %(sizes)s at %(price)s or less (priority %(priority)s).")
        else:
            template = _("It would sell %(sizes)s at %(price)s or more (priority %(priority)s).")
        for region in profile.regions[:_MOST_SPELLED_OUT]:
            yield template % self._facts(region)
        if (more := len(profile.regions) - _MOST_SPELLED_OUT) > 0:
            yield ngettext(
                "It has %(count)s more such region.", "It has %(count)s more such regions.", more
            ) % {"count": more}
        if profile.cap is not None:
            yield _("It will trade no more than %(cap)s in all.") % {"cap": shares(profile.cap)}
        if profile.class_ is ProfileClass.BOOK:
            yield _("It is a customer's order left with the exchange's specialist (class: book).")
        elif profile.class_ is ProfileClass.PRINCIPAL:
            yield _("It is a dealer's order for its own account (class: principal).")

    def _reasons(self, event: Event) -> Iterator[str]:
        match event:
            case events.ProfileEntered(quantity=quantity) if quantity:
                yield _(
                    "A profile is an order that nobody else can see. Nothing trades until a cycle"
                    " matches all the profiles at once."
                )
            case events.QueuesRanked():
                yield from self._queues(event)
            case events.AttractorFailed():
                yield _turn(event)
                yield self._shortfall(event.shortfall)
            case events.AttractorFilled():
                yield _turn(event)
                yield self._stack(event.stack)
            case events.PriceImproved():
                yield self._stack(event.stack)
            case events.NoBetterPrice():
                yield self._shortfall(event.shortfall)
            case events.Aggregated() if event.quantity == event.volume:
                yield _(
                    "This is the best price that the attractor %(attractor)s found for so many."
                ) % self._facts(event)
            case events.Aggregated():
                yield _(
                    "This is part of the %(volume)s that the attractor %(attractor)s gathered at"
                    " one price."
                ) % self._facts(event)
            case events.Negotiated():
                yield from _negotiated(event)
            case events.Printed():
                yield _("A cycle matched them. The profiles behind a trade stay secret.")
            case events.TradedThrough():
                yield _("Left waiting: %(orders)s.") % {
                    "orders": listed(
                        self._lot(each.id, shares(each.quantity), each.limit)
                        for each in event.left_out
                    )
                }
            case events.SplitWouldGain():
                yield _("It would have traded %(parts)s.") % {
                    "parts": listed(
                        _("%(shares)s at %(price)s")
                        % {"shares": shares(quantity), "price": self.price(price)}
                        for price, quantity in event.parts
                    )
                }
            case events.NegotiationStarted():
                yield _(
                    "Any buyer and seller who both give some price and size a priority above 0"
                    " can now trade as a pair."
                )
            case events.LeftOver(can_trade=False):
                yield _("What is left is under its minimum size, so it cannot trade again.")

    def _queues(self, ranked: events.QueuesRanked) -> Iterator[str]:
        for rows, more, template, empty in (
            (ranked.buys, ranked.more_buys, _("Buyers: %(rows)s."), _("No buyer is in line.")),
            (ranked.sells, ranked.more_sells, _("Sellers: %(rows)s."), _("No seller is in line.")),
        ):
            lots = (self._lot(row.id, _sizes(row.min, row.max), row.price) for row in rows)
            yield template % {"rows": listed(lots, more)} if rows else empty

    def _lot(self, order_id: str, sizes: str, price: Decimal) -> str:
        facts = {"id": order_id, "sizes": sizes, "price": self.price(price)}
        return _("%(id)s (%(sizes)s at %(price)s)") % facts

    def _stack(self, stack: Iterable[events.Share]) -> str:
        parts = (
            _("%(id)s for %(shares)s") % {"id": share.id, "shares": shares(share.quantity)}
            for share in stack
        )
        return _("On the other side: %(parts)s.") % {"parts": listed(parts)}

    def _shortfall(self, shortfall: events.Shortfall) -> str:
        if shortfall.cause is FailureCause.NO_COUNTERPARTY:
            return _("Nobody on the other side gives that price priority 1.")
        if shortfall.cause is FailureCause.TOO_FEW_SHARES:
            template = _("At that price the other side has only %(available)s.")
        elif shortfall.found:
            template = _(
                "The other side has %(available)s there, but taken in order their sizes reach"
                " only %(found)s: the rest have minimums too large to fit."
            )
        else:
            template = _("The other side has %(available)s there, but its minimums are too large.")
        return template % self._facts(shortfall)

    def _why_refused(self, refusal: Refused) -> str:
        template = _refusal(refusal)
        if not template:
            return ""
        facts = self._facts(refusal)
        place = _("See region %(region)s.") % facts if facts.get("region") else ""
        return paragraph([template % facts, place])


def _headline(event: Event) -> str:
    match event:
        case events.QuoteSet():
            return _("This public quote will take part in cycles under the name CQS.")
        case events.ProfileEntered(quantity=0):
            return _("%(id)s is accepted, but it allows no size at all and so cannot trade.")
        case events.ProfileEntered():
            return _("%(id)s waits, hidden, for a cycle.")
        case events.CycleStarted(scheduled=True):
            return _("Cycle %(number)s is due, and begins.")
        case events.CycleStarted():
            return _(
                "Cycle %(number)s begins with aggregation, in which one profile at a time, the"
                " attractor, gathers shares from many."
            )
        case events.NothingChanged():
            return _("Nothing has changed since the last cycle, which found no trade.")
        case events.QueuesRanked():
            return _("The sizes with priority 1 line up, keenest price first.")
        case events.AttractorFailed(side=Side.BUY):
            return _("%(id)s tries to buy %(sizes)s at %(price)s, and fails.")
        case events.AttractorFailed():
            return _("%(id)s tries to sell %(sizes)s at %(price)s, and fails.")
        case events.FailuresOmitted(count):
            return ngettext("%(count)s more try fails.", "%(count)s more tries fail.", count)
        case events.AttractorFilled(side=Side.BUY):
            return _("%(id)s tries to buy %(quantity)s at %(price)s, and finds them.")
        case events.AttractorFilled():
            return _("%(id)s tries to sell %(quantity)s at %(price)s, and finds takers.")
        case events.PriceImproved():
            return ngettext(
                "%(id)s can do %(ticks)s tick better: %(quantity)s at %(price)s.",
                "%(id)s can do %(ticks)s ticks better: %(quantity)s at %(price)s.",
                event.ticks,
            )
        case events.NoBetterPrice():
            return _("One tick better, at %(price)s, %(id)s could not trade its %(quantity)s.")
        case Traded():
            return _trade(event)
        case events.TradedThrough(side=Side.BUY):
            return _("That was a trade-through: a buyer who would pay over %(price)s got nothing.")
        case events.TradedThrough():
            return _("That was a trade-through: a seller who asks under %(price)s sold nothing.")
        case events.SplitWouldGain():
            return _("If it could trade at several prices, %(id)s would be $%(gain)s better off.")
        case events.NegotiationStarted():
            return _("Aggregation is over, and negotiation begins.")
        case events.Filled():
            return _("%(id)s is complete, having traded %(quantity)s.")
        case events.LeftOver():
            return _("%(id)s has traded %(traded)s, and stays open with %(remaining)s left.")
        case events.CycleEnded(volume=0):
            return _("Cycle %(number)s ends with no trade.")
        case events.CycleEnded():
            return _("Cycle %(number)s ends, with %(volume)s traded.")
        case events.Expired():
            return _("%(id)s lapses, with %(quantity)s unfilled.")
        case events.DayEnded():
            return _("The market closes.")
        case events.DayStarted():
            return _("The market opens.")
    return ""


def _trade(trade: Traded) -> str:
    if trade.buy == CQS:
        return _("The public bid (CQS) buys %(quantity)s from %(sell)s at %(price)s.")
    if trade.sell == CQS:
        return _("%(buy)s buys %(quantity)s from the public offer (CQS) at %(price)s.")
    if trade.buy and trade.sell:
        return _("%(buy)s buys %(quantity)s from %(sell)s at %(price)s.")
    if trade.buy:
        return _("%(buy)s buys %(quantity)s at %(price)s.")
    if trade.sell:
        return _("%(sell)s sells %(quantity)s at %(price)s.")
    return _("%(quantity)s change hands at %(price)s.")


def _turn(attraction: events.Attraction) -> str:
    if attraction.other_head is None:
        return _("It has the turn because no trader in the other line is waiting for one.")
    return _("It has the turn because it came before %(other)s, next in the other line.") % {
        "other": attraction.other_head
    }


def _negotiated(trade: events.Negotiated) -> Iterator[str]:
    yield _(
        "The buyer's priority of %(buyer)s times the seller's %(seller)s gives a mutual priority"
        " of %(mutual)s, and nothing scores higher."
    ) % {
        "buyer": plain(trade.buyer.priority),
        "seller": plain(trade.seller.priority),
        "mutual": plain(trade.mutual_priority),
    }
    if second := trade.runner_up:
        yield {
            Key.MUTUAL_PRIORITY: _("The next best pair, %(buy)s and %(sell)s, scores %(mutual)s."),
            Key.STANDING: _(
                "%(buy)s and %(sell)s score the same, but lose on standing: more of this pair"
                " would gladly take any smaller size too."
            ),
            Key.CLASS: _(
                "%(buy)s and %(sell)s score the same, but lose on class: book comes first, then"
                " customer, principal and the public quote."
            ),
            Key.EARLIER_TIME: _(
                "%(buy)s and %(sell)s score the same, but this pair has the earliest profile."
            ),
            Key.LATER_TIME: _(
                "%(buy)s and %(sell)s score the same and share the earliest profile, but its"
                " partner here was entered sooner."
            ),
        }[second.lost_on] % {
            "buy": second.buy,
            "sell": second.sell,
            "mutual": plain(second.mutual_priority),
        }
    if Key.SIZE in trade.tie_breaks:
        yield _("Of the sizes that tie, the largest trades.")
    if Key.PRICE in trade.tie_breaks:
        yield _("Of the prices that tie, %(id)s gets its best, because it was entered first.") % {
            "id": trade.buy if trade.earlier is Side.BUY else trade.sell
        }


def _refusal(refusal: Refused) -> str:
    match refusal:
        case refusals.PriceOutOfRange():
            return _("%(price)s is not a possible price. Use one from %(lowest)s to %(highest)s.")
        case refusals.OffTick():
            return _("The price %(price)s falls between two ticks. Use %(below)s or %(above)s.")
        case refusals.SizeOutOfRange():
            return _("%(size)s is not a possible size. Use from %(smallest)s to %(largest)s.")
        case refusals.OddLot():
            return _(
                "Sizes go up in hundreds, so %(size)s will not do. Use %(below)s or %(above)s."
            )
        case refusals.MinAboveMax():
            return _("The minimum, %(min)s, is above the maximum. Use %(max)s or fewer.")
        case refusals.PriorityOffScale():
            return _("%(priority)s is not a priority. Use one from 0 to 1, in steps of 0.1.")
        case refusals.RegionCountOutOfRange():
            return _("A profile needs from 1 to %(most)s regions, and this has %(count)s.")
        case refusals.ClassReserved():
            return _("The class cqs is kept for the public quote. Use book, customer or principal.")
        case refusals.TooManyProfiles():
            return _("The market holds at most %(most)s open profiles. Cancel one first.")
        case refusals.QueuesFull():
            return _(
                "Its priority-1 sizes need %(count)s places in line, and only %(most)s are free."
                " Draw it in fewer pieces, or cancel another profile."
            )
        case refusals.MarketClosed():
            return _("The market is closed. Start the next day first.")
        case refusals.AlreadyOpen():
            return _("The market is open already. End this day first.")
    return ""


def _sizes(smallest: int, largest: int) -> str:
    if smallest == largest:
        return _("exactly %(shares)s") % {"shares": shares(largest)}
    if smallest == LOT:
        return _("up to %(shares)s") % {"shares": shares(largest)}
    return _("%(smallest)s to %(shares)s") % {
        "smallest": f"{smallest:,}",
        "shares": shares(largest),
    }


def listed(items: Iterable[str], unlisted: int = 0) -> str:
    every = list(items)
    shown = ", ".join(every[:_MOST_SPELLED_OUT])
    more = len(every[_MOST_SPELLED_OUT:]) + unlisted
    return _("%(list)s and %(count)s more") % {"list": shown, "count": more} if more else shown


def _decimal(value: Decimal) -> str:
    """With thousands marked, and with no cents or at least two digits of them."""
    exact = Decimal(plain(value))
    return f"{exact:,.2f}" if exact.as_tuple().exponent == -1 else f"{exact:,f}"
