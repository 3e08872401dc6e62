"""The Tokyo Stock Exchange in sentences. A placeholder names a field of the message."""

from decimal import Decimal
from enum import Enum
from typing import TYPE_CHECKING, TypeAlias

from django.utils.translation import gettext_lazy as _
from msgspec.structs import asdict

from engines import arrowhead as tse
from engines.arrowhead import (
    BaseSource,
    Condition,
    LapseCause,
    Obstacle,
    Occasion,
    Phase,
    Pricing,
    Priority,
    QuoteCap,
    QuoteCause,
    QuoteEnd,
    QuoteKind,
    Rules,
    Setup,
)
from engines.messages import HIDDEN, Cancelled, Command, Event, Record, Side
from engines.prices import plain
from marketlab.kit.narrator import Narrator, clock, paragraph, shares

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Sentence: TypeAlias = "StrOrPromise"

_SHARE_FIELDS = ("quantity", "volume", "demand", "supply", "remaining", "unit")

_RULES = {
    Rules.BEFORE_ARROWHEAD: _("The Tokyo Stock Exchange in 2009, before its arrowhead system."),
    Rules.ARROWHEAD: _("The Tokyo Stock Exchange in 2010, with its fast new arrowhead system."),
    Rules.TODAY: _("The Tokyo Stock Exchange under the rules of 2024."),
}
_DAY = _(
    "The day starts from a base price of %(base_price)s, and prices must stay between %(low)s and "
    "%(high)s. Orders come in units of %(unit)s, and wait in a list called the book."
)
_STARTS = {
    tse.Start.PREOPEN: _("The market has not opened yet."),
    tse.Start.CONTINUOUS: _("It is the afternoon, and the last trade was at the base price."),
}

_LIMIT_ORDERS = {
    Side.BUY: _("%(id)s: buy %(quantity)s at %(price)s or less."),
    Side.SELL: _("%(id)s: sell %(quantity)s at %(price)s or more."),
}
_MARKET_ORDERS = {
    Side.BUY: _("%(id)s: buy %(quantity)s at any price (a market order)."),
    Side.SELL: _("%(id)s: sell %(quantity)s at any price (a market order)."),
}
_CONDITIONS = {
    Condition.ON_OPEN: _("It is for the opening auction only."),
    Condition.ON_CLOSE: _("It is for the closing auction only."),
    Condition.FUNARI: _("If still unfilled at the close, it will take any price (funari)."),
    Condition.IOC: _("Whatever cannot trade at once is to be dropped (immediate or cancel)."),
}
_AMENDMENTS = {  # by whether a price and a quantity are given
    (True, True): _("Change %(id)s to %(quantity)s at %(price)s."),
    (True, False): _("Change the price of %(id)s to %(price)s."),
    (False, True): _("Change %(id)s so that it has %(quantity)s left."),
    (False, False): _("Change %(id)s."),
}
_PHASE_STEPS: dict[type[Command], Sentence] = {
    tse.Open: _("Open the session."),
    tse.Lunch: _("Close the morning session."),
    tse.Preclose: _("Start collecting orders for the close."),
    tse.Close: _("Close the day."),
    tse.Halt: _("Halt trading."),
    tse.Resume: _("Lift the halt."),
}

_PHASES = {
    Phase.PREOPEN: _("The market is waiting to open: it takes orders, but nothing trades."),
    Phase.CONTINUOUS: _("The market is open, and its first trade will come from an auction."),
    Phase.LUNCH: _("It is time for the lunch break."),
    Phase.PRECLOSE: _("It is pre-closing: orders gather for the close, and nothing trades."),
    Phase.HALTED: _("Trading is halted: orders are taken, but nothing trades."),
    Phase.CLOSED: _("It is time for the close."),
}
_LIMITS_RESTED = {
    Side.BUY: _("%(id)s waits in the book to buy %(quantity)s at %(price)s."),
    Side.SELL: _("%(id)s waits in the book to sell %(quantity)s at %(price)s."),
}
_MARKETS_RESTED = {
    Side.BUY: _("%(id)s waits in the book to buy %(quantity)s at any price."),
    Side.SELL: _("%(id)s waits in the book to sell %(quantity)s at any price."),
}
_OWN_TRADES = {
    Side.BUY: _("%(buy)s buys %(quantity)s at %(price)s."),
    Side.SELL: _("%(sell)s sells %(quantity)s at %(price)s."),
}
_AUCTIONS = {
    Occasion.OPEN: _("The opening auction trades %(volume)s at %(price)s."),
    Occasion.RESUMPTION: _("An auction restarts trading, with %(volume)s at %(price)s."),
    Occasion.QUOTE: _("The wait ends in an auction, which trades %(volume)s at %(price)s."),
    Occasion.AFTER_QUOTE: _(
        "An auction makes the first trade since the quote: %(volume)s at %(price)s."
    ),
    Occasion.MORNING_CLOSE: _("The morning's closing auction trades %(volume)s at %(price)s."),
    Occasion.CLOSE: _("The day closes with %(volume)s traded at %(price)s."),
}
_QUOTES = {
    (QuoteKind.SPECIAL, Side.BUY): _(
        "Trading waits: a special quote (a public notice) at %(price)s calls for sellers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SPECIAL, Side.SELL): _(
        "Trading waits: a special quote (a public notice) at %(price)s calls for buyers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SEQUENTIAL, Side.BUY): _(
        "The rise is stopped: a sequential trade quote (K) at %(price)s calls for sellers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SEQUENTIAL, Side.SELL): _(
        "The fall is stopped: a sequential trade quote (K) at %(price)s calls for buyers until "
        "%(due_ms)s."
    ),
}
_RENEWALS = {
    QuoteKind.SPECIAL: _(
        "The special quote moves from %(previous)s to %(price)s, until %(due_ms)s."
    ),
    QuoteKind.SEQUENTIAL: _(
        "The sequential trade quote at %(previous)s gives way to a special quote at %(price)s, "
        "until %(due_ms)s."
    ),
}
_WITHDRAWALS = {
    QuoteKind.SPECIAL: _("The special quote at %(price)s is taken down."),
    QuoteKind.SEQUENTIAL: _("The sequential trade quote at %(price)s is taken down."),
}
_HEADLINES: dict[type[Event], Sentence] = {
    tse.Trade: _("%(buy)s buys %(quantity)s from %(sell)s at %(price)s."),
    tse.HeldForClose: _("%(id)s, for %(quantity)s, is kept outside the book until the close."),
    tse.Lapsed: _("%(id)s lapses, with %(quantity)s unfilled."),
    tse.QuoteHeld: _("The special quote stays at %(price)s."),
    tse.SweepPaused: _("Trading pauses until %(due_ms)s."),
    tse.NextBaseSet: _("The next day's base price is %(price)s."),
}

# Reasons, by the kind of event and the value that tells its cases apart.
_REASONS: dict[tuple[type[Event], Enum], Sentence] = {
    (tse.Rested, Priority.TIME): "",
    (tse.Rested, Priority.SIMULTANEOUS): _(
        "Until the first trade, coming early gives no priority."
    ),
    (tse.Rested, Priority.CLOSING): _(
        "It ranks equally with the other orders for the close, behind earlier ones at its price."
    ),
    (tse.Lapsed, LapseCause.NOT_IMMEDIATE): _("It asked to trade at once or not at all."),
    (tse.Lapsed, LapseCause.PRICE_GUARD): _(
        "Its next trade would have moved the price too far at once, and it asked not to wait."
    ),
    (tse.Lapsed, LapseCause.OPENING_OVER): _("It was for the opening auction only."),
    (tse.Lapsed, LapseCause.MORNING_OVER): _("An order with a condition lasts for one session."),
    (tse.Lapsed, LapseCause.DAY_OVER): _("Orders last for one day."),
    (tse.Trade, Pricing.OLDER_LIMIT): _("The order that was waiting first sets the price."),
    (tse.Trade, Pricing.NEWER_LIMIT): _(
        "The older order takes any price, so the newer one's limit sets it."
    ),
    (tse.Trade, Pricing.REFERENCE): _(
        "Both orders take any price, so the price stays where it was."
    ),
    (tse.Trade, Pricing.ONLY_VALID): _("Everyone in the auction gets the same price."),
    (tse.Trade, Pricing.DAILY_LIMIT): _("The stop allocation trades at the daily limit."),
    (tse.Trade, Pricing.RANGE_EDGE): _(
        "The special execution serves the earliest orders that accept its price."
    ),
    (tse.AuctionHeld, Pricing.ONLY_VALID): _(
        "Buyers want %(demand)s at that price and sellers offer %(supply)s. No other price meets "
        "the conditions of the auction (Itayose), which must fill every market order, every "
        "higher bid and every lower offer."
    ),
    (tse.AuctionHeld, Pricing.NEAREST_REFERENCE): _(
        "Buyers want %(demand)s at that price and sellers offer %(supply)s. The auction (Itayose) "
        "must fill every market order, every higher bid and every lower offer. Several prices "
        "would, and this one is nearest the latest price, %(reference)s."
    ),
    (tse.AuctionHeld, Pricing.DAILY_LIMIT): _(
        "The price can go no further today, yet buyers want %(demand)s and sellers offer "
        "%(supply)s. So what there is gets dealt out among the participants (a stop allocation)."
    ),
    (tse.AuctionHeld, Pricing.RANGE_EDGE): _(
        "No price close enough to %(reference)s clears the book, so the close is at the furthest "
        "price allowed (a special execution). Buyers want %(demand)s and sellers offer %(supply)s; "
        "the earliest orders fill, even ahead of market orders."
    ),
    (tse.AuctionFailed, Obstacle.NO_CROSS): _("No buyer and seller agree on a price."),
    (tse.AuctionFailed, Obstacle.MARKET_ORDERS_UNFILLED): _(
        "An auction must fill every market order, and the other side has too few shares."
    ),
    (tse.AuctionFailed, Obstacle.NO_UNIT_FOR_OTHER_SIDE): _(
        "In 2009, once one side has filled, the other side's orders at the auction's own price "
        "must get at least one unit. No price gives them that."
    ),
    (tse.AuctionFailed, Obstacle.OUT_OF_RANGE): _(
        "The book would clear at %(price)s, but only %(low)s to %(high)s is allowed now."
    ),
    (tse.AuctionFailed, Obstacle.TOO_FEW_UNITS): _(
        "In 2009, shares are dealt out at the daily limit only if every participant can get a unit."
    ),
    (tse.AuctionFailed, Obstacle.HALTED): _("Trading is halted."),
    (tse.QuoteShown, QuoteCause.PRESSURE): _(
        "The orders push the price to %(wanted)s, but from %(origin)s it may move only to "
        "%(price)s in one step."
    ),
    (tse.QuoteShown, QuoteCause.JUMP): _(
        "The next trade would be at %(wanted)s, but from %(origin)s the price may move only to "
        "%(price)s in one step."
    ),
    (tse.QuoteShown, QuoteCause.ORDER_BAND): _(
        "The next trade would be at %(wanted)s, but one order may move the price only from "
        "%(origin)s to %(price)s."
    ),
    (tse.QuoteShown, QuoteCause.ANCHOR_BAND): _(
        "The next trade would be at %(wanted)s, but within a minute of the trade at %(origin)s the "
        "price may move only to %(price)s."
    ),
    (tse.QuoteShown, QuoteCause.HELD_BAND): _(
        "The next trade would be at %(wanted)s, but an earlier quote's barrier at %(price)s stands "
        "for its full minute."
    ),
    (tse.QuoteRenewed, QuoteCap.DAILY_LIMIT): _(
        "Nothing could trade nearby, and the quote has now reached the daily limit."
    ),
    (tse.QuoteRenewed, QuoteCap.BEST_LIMIT): _(
        "Nothing could trade nearby, and the quote stops at the most eager order's price."
    ),
    (tse.QuoteHeld, QuoteCap.DAILY_LIMIT): _("That is the daily limit."),
    (tse.QuoteHeld, QuoteCap.BEST_LIMIT): _("No waiting order would go further."),
    (tse.QuoteWithdrawn, QuoteEnd.TRADED): _("The auction has found a price."),
    (tse.QuoteWithdrawn, QuoteEnd.PRESSURE_GONE): _(
        "The orders no longer push past it. The next trade will come from an auction near that "
        "price."
    ),
    (tse.QuoteWithdrawn, QuoteEnd.HALT): _("No quote is shown in a halt."),
    (tse.QuoteWithdrawn, QuoteEnd.SESSION_OVER): _("The session is over."),
    (tse.NextBaseSet, BaseSource.LAST_TRADE): _("That is the day's last trade."),
    (tse.NextBaseSet, BaseSource.QUOTE): _("That is the quote still shown at the close."),
    (tse.NextBaseSet, BaseSource.UNCHANGED): _("Nothing traded, so it is the same as today's."),
    (tse.NotInTheseRules, tse.Feature.IOC): _(
        "Immediate-or-cancel orders need the rules of 2024. Leave out the condition."
    ),
    (tse.NotInTheseRules, tse.Feature.PRECLOSE): _(
        "Pre-closing needs the rules of 2024. Go straight to the close."
    ),
}
_REASONS[tse.Trade, Pricing.NEAREST_REFERENCE] = _REASONS[tse.Trade, Pricing.ONLY_VALID]
_ONLY_REASON: dict[type[Event], Sentence] = {
    tse.QuoteRenewed: _("Nothing could trade nearby, so the quote takes another step."),
    tse.SweepPaused: _(
        "Before arrowhead, each new price took a few seconds: here, from %(last_price)s to "
        "%(next_price)s."
    ),
    tse.NotWholeUnits: _("The quantity must be %(unit)s or a whole multiple of that."),
    tse.OffTick: _(
        "Prices here move in steps of %(tick)s. The nearest are %(below)s and %(above)s."
    ),
    tse.OutsideDailyLimits: _("Today's prices must be from %(lower)s to %(upper)s."),
    tse.FunariNeedsPrice: _("A funari order starts as a limit order, so give it a price."),
    tse.IocBeforeOpen: _(
        "Nothing can trade at once before the open. Wait, or leave out the condition."
    ),
    tse.OpeningOver: _(
        "The opening auction is over. Leave out the condition, or enter the order before a session "
        "opens."
    ),
    tse.MarketClosed: _("The day is over. Orders are taken only until the close."),
    tse.NothingToAmend: _("Nothing named %(id)s is open. Only an open order can be changed."),
    tse.EmptyAmendment: _("Give a new price, a smaller quantity, or both."),
    tse.QuantityIncrease: _(
        "An order can only shrink, and this one has %(remaining)s left. For more, enter a new "
        "order."
    ),
}
_DEALT = {
    Side.BUY: _(
        "The buyers at this price rank equally, so they are served in turn, largest first."
    ),
    Side.SELL: _(
        "The sellers at this price rank equally, so they are served in turn, largest first."
    ),
}


class Words(Narrator[Setup]):
    echoes = (Cancelled, tse.Rested, tse.Amended)

    def price(self, value: Decimal) -> str:
        return _("%(amount)s yen") % {"amount": f"{Decimal(plain(value)):,f}"}

    def opening(self) -> str:
        limits = tse.look_up(self.setup.rules, self.setup.base_price, self.setup.ticks).limits
        small = self.setup.ticks == tse.Ticks.SMALL
        return self._say(
            self.setup,
            _RULES[self.setup.rules],
            _DAY,
            _("This large stock has finer price steps than most.") if small else "",
            _STARTS[self.setup.phase],
            **asdict(limits),
        )

    def command(self, command: Command) -> str:
        match command:
            case tse.Order(_id, side, _quantity, price, condition, trader):
                return self._say(
                    command,
                    (_MARKET_ORDERS if price is None else _LIMIT_ORDERS)[side],
                    _CONDITIONS[condition] if condition else "",
                    _("It comes from %(trader)s.") if trader not in (None, command.id) else "",
                )
            case tse.Amend(_id, price, quantity):
                return self._say(command, _AMENDMENTS[price is not None, quantity is not None])
        if type(command) in _PHASE_STEPS:
            return str(_PHASE_STEPS[type(command)])
        return super().command(command)

    def event(self, event: Event) -> str:
        headline = _headline(event)
        return self._say(event, headline) if headline else super().event(event)

    def why(self, event: Event) -> str:
        dealt = _DEALT[event.dealt] if isinstance(event, tse.Trade) and event.dealt else ""
        return self._say(event, _reason(event), dealt) or super().why(event)

    def _say(self, message: Record, *sentences: Sentence, **more: object) -> str:
        if isinstance(message, tse.AuctionHeld):
            more["volume"] = message.volume
        facts = {name: self._fact(name, value) for name, value in (asdict(message) | more).items()}
        return paragraph(sentence % facts for sentence in sentences if sentence)

    def _fact(self, name: str, value: object) -> str:
        match value:
            case int() if name in _SHARE_FIELDS:
                return shares(value)
            case int() if name.endswith("_ms"):
                return clock(value)
            case Decimal() | int():
                return self.price(Decimal(value))
            case tuple():
                return ", ".join(value)
        return str(_("An order") if value == HIDDEN else value)


def _headline(event: Event) -> Sentence:
    match event:
        case tse.PhaseChanged(Phase.HALTED, Phase.HALTED):
            return _("The day moves on, but trading is still halted.")
        case tse.PhaseChanged(phase):
            return _PHASES[phase]
        case tse.Rested(_id, side, price):
            return (_MARKETS_RESTED if price is None else _LIMITS_RESTED)[side]
        case tse.JoinedClose(was_funari=True):
            return _("%(id)s becomes a market order for the close, with %(quantity)s unfilled.")
        case tse.JoinedClose():
            return _("%(id)s joins the book for the close, with %(quantity)s.")
        case tse.Amended(kept_priority=True):
            return _("%(id)s now has %(quantity)s left, and keeps the same place in the queue.")
        case tse.Amended():
            return _("%(id)s moves to %(price)s with %(quantity)s, and joins the queue afresh.")
        case Cancelled(order_id) if order_id == HIDDEN:
            return _("An order is cancelled, with %(quantity)s unfilled.")
        case tse.Trade(buy, sell) if buy == sell == HIDDEN:
            return _("There is a trade of %(quantity)s at %(price)s.")
        case tse.Trade(buy, sell) if HIDDEN in (buy, sell):
            return _OWN_TRADES[Side.BUY if buy else Side.SELL]
        case tse.AuctionHeld(occasion):
            return _AUCTIONS[occasion]
        case tse.AuctionFailed(Occasion.CLOSE | Occasion.MORNING_CLOSE):
            return _("Nothing trades at the close.")
        case tse.AuctionFailed():
            return _("The auction cannot trade yet.")
        case tse.QuoteShown(kind, side):
            return _QUOTES[kind, side]
        case tse.QuoteRenewed(previous_kind=kind):
            return _RENEWALS[kind]
        case tse.QuoteWithdrawn(kind):
            return _WITHDRAWALS[kind]
    return _HEADLINES.get(type(event), "")


def _reason(event: Event) -> Sentence:
    match event:
        case tse.QuoteShown(wanted=None):
            return _(
                "The other side has too few shares to fill the market orders, and from %(origin)s "
                "the price may move only to %(price)s in one step."
            )
        case tse.WrongPhase(possible=()):
            return _("The day is over, and no step follows the close.")
        case tse.WrongPhase():
            return _("That step cannot come now. These can: %(possible)s.")
        case (
            tse.Rested(priority=case)
            | tse.Trade(pricing=case)
            | tse.AuctionHeld(pricing=case)
            | tse.AuctionFailed(obstacle=case)
            | tse.Lapsed(cause=case)
            | tse.QuoteShown(cause=case)
            | tse.QuoteWithdrawn(cause=case)
            | tse.QuoteRenewed(cap=QuoteCap() as case)
            | tse.QuoteHeld(cap=case)
            | tse.NextBaseSet(source=case)
            | tse.NotInTheseRules(feature=case)
        ):
            return _REASONS[type(event), case]
    return _ONLY_REASON.get(type(event), "")
