"""Customers' orders come up for auction, and the crowd races to fill them.

A dealer's trade is scored against the midpoint when it is made. Scripted news is charged only to
those who traded with the order that knew it, as if every other risk were hedged: otherwise the luck
of what one happened to hold would outweigh every decision. The instructor's changes are not hedged.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal
from typing import Any, Final

from msgspec.structs import astuple, replace

from engines import primex as px
from engines.errors import gettext_noop as _
from engines.market import Timed
from engines.messages import (
    Audience,
    Cancel,
    Command,
    Event,
    NothingToCancel,
    Refused,
    Side,
    TimePassed,
    Traded,
)
from engines.prices import MS_PER_SECOND
from engines.primex.play import checks, messages
from engines.primex.play import settings as fixed
from engines.primex.play.flow import scripted_order, usual_quantity
from engines.primex.play.messages import BreakNews, NewsBroke
from engines.primex.play.robots import STRATEGIES
from engines.primex.play.settings import CENT, CROWD, CUSTOMER, MARKET_MAKER, Settings
from engines.primex.play.slots import AuctionSlots
from engines.primex.play.totals import SeatTotals
from engines.primex.play.view import InformedOrder, MarketView, NewsLoss, OwnView, Seat
from engines.primex.rules import DEFAULT_PAMM_FEE_SHARE, LOWEST_PRICE
from engines.simulation.game import Game
from engines.simulation.messages import Announce, Announced, Facts, ScoreLine

HEADLINES: Final = {Side.BUY: _("Good news."), Side.SELL: _("Bad news.")}
NEWS_DELAY_MS: Final = 1000
REVEALED_KEPT: Final = 3


@dataclass
class PendingNews:
    """What an informed customer knows, and who has traded with them so far."""

    order: InformedOrder
    change: Decimal
    due_ms: int
    counterparties: Counter[str] = field(default_factory=Counter)


class PrimexGame(Game[Settings, px.Primex]):
    engine = px.Primex
    settings_type = Settings
    seat_type = Seat
    roles = {
        CROWD: (px.Respond, px.Pri, Cancel),
        CUSTOMER: (px.Order, Cancel),
        MARKET_MAKER: (px.Order,),
    }
    levers = (px.Order, px.Quote)
    strategies = STRATEGIES
    own_commands = (BreakNews,)
    own_events = messages.EVENTS

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        bid, size = fixed.FIRST_BID, fixed.QUOTE_SIZE
        ask = bid + settings.spread_cents * CENT
        setup = px.Setup(bid, size, ask, size, {fixed.SHARED_PAMM: px.Trader(pamm=True)})
        super().__init__(settings, seed, length_ms, px.Primex(setup), (bid + ask) / 2)
        self.pending_news: dict[str, PendingNews] = {}
        self.senders: dict[str, str] = {}
        """The seat behind each client's order."""
        self._bid, self._ask = bid, ask
        self._slots = AuctionSlots()
        self._totals: dict[str, SeatTotals] = {}
        self._seated: Counter[str] = Counter()
        self._won: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._revealed: deque[InformedOrder] = deque(maxlen=REVEALED_KEPT)
        self._hedged = Decimal(0)
        """The sum of the scripted news so far, which positions are not scored on."""
        self._unquoted = Decimal(0)
        """Public news that the quote has yet to follow."""

    def script(self) -> Iterator[Command]:
        yield from self._news_due(self.now_ms)
        second = self.now_ms // MS_PER_SECOND
        if order := scripted_order(self.settings, second, self._seated[CROWD], self.stream):
            yield order

    def closing(self) -> Iterator[Command]:
        return self._news_due(max((each.due_ms for each in self.pending_news.values()), default=0))

    def open_ids(self, trader: str) -> Sequence[str]:
        if order := self._totals[trader].order:
            return [order.id]
        return [indication.id for indication in self.market.view(trader).indications]

    def stamp(self, actor: str, command: Command) -> Command:
        command = super().stamp(actor, command)
        is_pamm = actor in self.accounts and self.accounts[actor].role == MARKET_MAKER
        if is_pamm and isinstance(command, px.Order):
            return replace(command, trader=fixed.SHARED_PAMM)
        return command

    def _news_due(self, by_ms: int) -> Iterator[Command]:
        for order_id in [key for key, news in self.pending_news.items() if news.due_ms <= by_ms]:
            yield BreakNews(order_id)
        if change := self._unquoted.quantize(CENT, ROUND_DOWN):
            change = max(change, LOWEST_PRICE - self._bid)
            size = fixed.QUOTE_SIZE
            yield px.Quote(self._bid + change, size, self._ask + change, size)

    def _brief(self, trader: str, role: str) -> Facts:
        gap_ms = self.settings.seconds_between_clients * MS_PER_SECOND
        self._totals[trader] = SeatTotals(self.now_ms, gap_ms)
        self._seated[role] += 1
        if role == CROWD:
            return {}
        sides = self.stream("sides", role).sample(list(Side), 2)
        return {"side": sides[self._seated[role] % 2].value}

    def _vet(self, trader: str, command: Command) -> Refused | None:
        match command:
            case px.Respond():
                won = self._won.get(command.order, Counter())[trader]
                faults = checks.of_response(self.seat_view(trader), command, won)
            case px.Pri():
                faults = checks.of_indication(self.seat_view(trader), command)
            case px.Order():
                faults = checks.of_order(self.seat_view(trader), command)
            case _:
                return None
        return next(faults, None)

    def _direct(self, actor: str, command: Command) -> list[Event]:
        if isinstance(command, BreakNews):
            return self._break_news(actor, command.order)
        events = super()._direct(actor, command)
        self._unquoted += sum(each.change for each in events if isinstance(each, Announced))
        return events

    def _break_news(self, actor: str, order_id: str) -> list[Event]:
        if (news := self.pending_news.pop(order_id, None)) is None:
            return [NothingToCancel(order_id)]
        events = self._direct(actor, Announce(HEADLINES[news.order.side], news.change))
        if isinstance(events[0], Refused):  # the value is at the end of its range
            return events
        self._hedged += news.change
        self._revealed.append(news.order)
        for trader, shares in news.counterparties.items():
            loss = shares * abs(news.change)
            self._totals[trader].news -= loss
            self._totals[trader].news_losses.append(NewsLoss(news.order, loss))
            self.touched.add(trader)
        return [*events, NewsBroke(order_id, news.change)]

    def _parties(self, trade: Traded) -> tuple[str, str]:
        assert isinstance(trade, px.Filled)

        def party(entry_id: str, name: str) -> str:
            if entry_id == px.PAMM:
                return self.senders.get(trade.order, name)
            return fixed.PUBLIC if name == fixed.SHARED_PAMM else name or entry_id

        return party(trade.buy, trade.buyer), party(trade.sell, trade.seller)

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        # A wait in which nothing happens is not journalled. If it changed the slots, a round
        # recovered from its journal would differ.
        if all(isinstance(event, TimePassed | Refused) for event in events):
            return
        if isinstance(command, px.Order):
            self._note_order(actor, command, events)
        for event in events:
            self._slots.note(self.now_ms, event)
            match event:
                case px.Quoted(bid, _bid_size, ask):
                    self._bid, self._ask, self._unquoted = bid, ask, Decimal(0)
                case px.Filled():
                    self._note_trade(event)
                case px.AuctionEnded(order_id, auction):
                    self._won.pop(auction, None)
                    if sender := self.senders.get(order_id):
                        self._totals[sender].order = None
                        self.touched.add(sender)
        self._slots.fill_slots(self.now_ms)

    def _note_order(self, actor: str, order: px.Order, events: Sequence[Event]) -> None:
        auction = next((e.auction for e in events if isinstance(e, px.AuctionStarted)), "")
        if actor in self._totals:
            self.senders[order.id] = actor
            self._totals[actor].order = order if auction else None
        elif order.trader == fixed.INFORMED:
            self.pending_news[order.id] = PendingNews(
                InformedOrder(auction, order.side, order.quantity),
                order.side.sign * self.settings.news_cents * CENT,
                self.now_ms + order.exposure_seconds * MS_PER_SECOND + NEWS_DELAY_MS,
            )

    def _note_trade(self, trade: px.Filled) -> None:
        midpoint, shares = (trade.bid + trade.ask) / 2, trade.quantity
        ids = (trade.buy, trade.sell)
        for side, entry_id, party in zip(Side, ids, self._parties(trade), strict=True):
            fee = trade.fee if trade.payer == entry_id else 0
            if sender := self.senders.get(entry_id):
                totals = self._totals[sender]
                quote = trade.ask if side is Side.BUY else trade.bid
                totals.worked += shares
                totals.improvement += side.sign * (quote - trade.price) * shares
                totals.fees += fee
                if entry_id == trade.order and trade.payer != px.PAMM:
                    totals.fees_on_orders += trade.fee
                self.touched.add(sender)
            elif party in self._totals:
                totals = self._totals[party]
                totals.spread += side.sign * (midpoint - trade.price) * shares
                totals.drift_paid += side.sign * shares * self._drift(midpoint)
                totals.fees += fee
                if trade.how is px.How.RESPONSE:
                    self._won[trade.auction][party] += shares
                if news := self.pending_news.get(trade.order):
                    news.counterparties[party] += shares

    def _drift(self, price: Decimal) -> Decimal:
        """How far a price has moved for reasons other than scripted news."""
        return price - self.first_value - self._hedged

    def _score_lines(self, trader: str) -> Iterator[ScoreLine]:
        account, totals = self.accounts[trader], self._totals[trader]
        if account.role == CUSTOMER:
            yield ScoreLine("improvement", totals.improvement)
        else:
            yield ScoreLine("spread", totals.spread)
            if totals.news or self.settings.informed_percent:
                yield ScoreLine("news", totals.news)
            worth = self.value if self.is_finished else (self._bid + self._ask) / 2
            if held := account.position * self._drift(worth) - totals.drift_paid:
                yield ScoreLine("held", held)
        if account.role == MARKET_MAKER:
            top, bottom = DEFAULT_PAMM_FEE_SHARE.as_integer_ratio()
            share = (totals.fees_on_orders * top / bottom).quantize(CENT, ROUND_DOWN)
            yield ScoreLine("fee_share", share)
        yield ScoreLine("fees", -totals.fees)
        if account.role != CROWD and self.is_finished:
            yield ScoreLine("unfinished", -totals.unfinished(self.now_ms) * fixed.UNFINISHED_CHARGE)

    def _shared(
        self, viewer: str | Audience
    ) -> tuple[int, int, Settings, Any, tuple[Timed, ...], tuple[Timed, ...]]:
        now_ms, length_ms, settings, market, tape, news = super()._shared(viewer)
        added = (
            tuple(self._slots.slots),
            len(self._slots.queue),
            usual_quantity(self._seated[CROWD]),
            tuple(self._revealed),
            self._own_view(viewer) if isinstance(viewer, str) else OwnView(),
        )
        return now_ms, length_ms, settings, MarketView(*astuple(market) + added), tape, news

    def _own_view(self, trader: str) -> OwnView:
        totals, clock = self._totals[trader], (self.now_ms, self.length_ms)
        if self.accounts[trader].role == CROWD:
            return OwnView(burns=tuple(totals.news_losses))
        return OwnView(totals.waiting(*clock), totals.next_client_ms(*clock), totals.order)
