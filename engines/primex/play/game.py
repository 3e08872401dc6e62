"""Customers' orders come up for auction, and the crowd races to fill them.

A dealer's trade is scored against the midpoint when it is made. Scripted news is charged only to
those who traded with the order that knew it, as if every other risk were hedged: otherwise the luck
of what one happened to hold would outweigh every decision. The instructor's changes are not hedged.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import ROUND_DOWN, Decimal
from typing import Any, Final

from msgspec.structs import astuple, replace

from engines import primex as px
from engines.errors import InputError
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
from engines.primex.play import checks, messages, waves
from engines.primex.play import settings as fixed
from engines.primex.play.clues import Marks
from engines.primex.play.flow import scripted_order, usual_quantity
from engines.primex.play.messages import BreakNews, NewsBroke
from engines.primex.play.news import MarkedOrder, NewsDesk, PendingNews
from engines.primex.play.rivals import RIVALS
from engines.primex.play.robots import STRATEGIES
from engines.primex.play.settings import CENT, CROWD, CUSTOMER, MARKET_MAKER, Clue, Settings
from engines.primex.play.slots import AuctionSlots
from engines.primex.play.totals import SeatTotals
from engines.primex.play.view import InformedOrder, MarketView, NewsLoss, OwnView, Seat, Wave
from engines.primex.rules import DEFAULT_PAMM_FEE_SHARE, LOWEST_PRICE
from engines.simulation.game import Game
from engines.simulation.messages import (
    Announce,
    Announced,
    Enter,
    Facts,
    NotForThisRole,
    Pass,
    ScoreLine,
)

HEADLINES: Final = {Side.BUY: _("Good news."), Side.SELL: _("Bad news.")}
NEWS_DELAY_MS: Final = 1000
TURNS_ON_SHOW: Final = 2
"""With a clue, an order is withdrawn after so many, before any opposite order can meet it."""


class PrimexGame(Game[Settings, px.Primex]):
    engine = px.Primex
    settings_type = Settings
    seat_type = Seat
    roles = {
        CROWD: (px.Respond, px.Pri, Cancel, Pass),
        CUSTOMER: (px.Order, Cancel, px.Respond, Pass),
        MARKET_MAKER: (px.Order, px.Respond, Pass),
    }
    levers = (px.Order, px.Quote)
    strategies = STRATEGIES | RIVALS
    own_commands = messages.COMMANDS
    own_events = messages.EVENTS

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        if settings.one_crowd and settings.indications:
            problem = _("a round in which everyone responds cannot have hidden offers")
            raise InputError(problem, "indications")
        if settings.own_costs and settings.spread_cents < 10 * settings.step_cents:
            problem = _("with private costs, the spread must be at least %(cents)s cents")
            raise InputError(problem, "spread_cents", cents=10 * settings.step_cents)
        bid, size = fixed.FIRST_BID, fixed.QUOTE_SIZE
        ask = bid + settings.spread_cents * CENT
        setup = px.Setup(bid, size, ask, size, {fixed.SHARED_PAMM: px.Trader(pamm=True)})
        super().__init__(settings, seed, length_ms, px.Primex(setup), (bid + ask) / 2)
        self.news = NewsDesk()
        self.senders: dict[str, str] = {}
        """The seat behind each client's order."""
        self._bid, self._ask = bid, ask
        self._slots = AuctionSlots()
        self._totals: dict[str, SeatTotals] = {}
        self._seated: Counter[str] = Counter()
        self._wave: Wave | None = None
        self._has_clients = False
        self._hedged = Decimal(0)
        """The sum of the scripted news so far, which positions are not scored on."""
        self._unquoted = Decimal(0)
        """Public news that the quote has yet to follow."""

    def script(self) -> Iterator[Command]:
        yield from self._news_due(self.now_ms)
        if self.settings.own_costs:
            yield from self._wave_due()
        second = self.now_ms // MS_PER_SECOND
        if order := scripted_order(self.settings, second, self._crowd, self.stream):
            yield order

    def closing(self) -> Iterator[Command]:
        return self._news_due(self.news.last_due_ms)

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

    @property
    def _crowd(self) -> int:
        return self._seated.total() if self.settings.one_crowd else self._seated[CROWD]

    def _acts_as(self, trader: str) -> str:
        return CROWD if self.settings.one_crowd else self.accounts[trader].role

    def _wave_due(self) -> Iterator[Command]:
        number, into_ms = divmod(self.now_ms, waves.wave_ms(self.settings))
        if self._wave is None or self._wave.number < number:
            # What was offered or asked at the old costs must not trade at the new ones.
            for trader in self.accounts:
                yield from map(Cancel, self.open_ids(trader))
            yield messages.StartWave(number)
        first_second = waves.first_turn(self.settings) * self.settings.seconds_between_orders
        is_due = into_ms >= first_second * MS_PER_SECOND and not self.settings.one_crowd
        if is_due and not self._has_clients:
            yield messages.BringClients()
        if self._slots.can_show_more(self.now_ms):
            yield messages.ShowAuctions()

    def _news_due(self, by_ms: int) -> Iterator[Command]:
        for order_id in [key for key, each in self.news.marked.items() if each.due_ms <= by_ms]:
            auctions = self.market.view(Audience.REFEREE).auctions
            if any(each.terms and each.terms.id == order_id for each in auctions):
                yield Cancel(order_id)
            yield messages.Reveal(order_id)
        for order_id in [key for key, news in self.news.pending.items() if news.due_ms <= by_ms]:
            yield BreakNews(order_id)
        if change := self._unquoted.quantize(CENT, ROUND_DOWN):
            change = max(change, LOWEST_PRICE - self._bid)
            size = fixed.QUOTE_SIZE
            yield px.Quote(self._bid + change, size, self._ask + change, size)

    def _brief(self, trader: str, role: str) -> Facts:
        gap_ms = self.settings.seconds_between_clients * MS_PER_SECOND
        self._totals[trader] = SeatTotals(self.now_ms, gap_ms)
        if self.settings.own_costs:
            self._totals[trader].wave_shares = 0
        self._seated[role] += 1
        if role == CROWD:
            return {}
        sides = self.stream("sides", role).sample(list(Side), 2)
        return {"side": sides[self._seated[role] % 2].value}

    def _vet(self, trader: str, command: Command) -> Refused | None:
        is_crowd = self._acts_as(trader) == CROWD
        if isinstance(command, px.Order if is_crowd else px.Respond):
            return NotForThisRole(command.named_id)
        match command:
            case px.Respond():
                won = self._totals[trader].won[command.order]
                faults = checks.of_response(self.seat_view(trader), command, won)
            case px.Pri():
                faults = checks.of_indication(self.seat_view(trader), command)
            case px.Order():
                faults = checks.of_order(self.seat_view(trader), command)
            case _:
                return None
        return next(faults, None)

    def _direct(self, actor: str, command: Command) -> list[Event]:
        match command:
            case BreakNews(order_id):
                return self._break_news(actor, order_id)
            case messages.Reveal(order_id):
                self.news.count(order := self.news.marked.pop(order_id))
                return [messages.Revealed(order_id, *order.marks)]
            case messages.StartWave(number):
                return self._start_wave(number)
            case messages.BringClients():
                self._bring_clients()
                return []
            case messages.ShowAuctions():
                self._slots.fill_slots(self.now_ms)
                return []
            case Pass(on) if on in self._on_show():
                self._totals[actor].passed.add(on)
            case Pass("") if self._wave and not self._totals[actor].order:
                self._totals[actor].wave_shares = self._totals[actor].worked
        events = super()._direct(actor, command)
        if isinstance(command, Enter) and self._wave:
            events.append(self._deal_cost(command.trader, self._wave.number))
        self._unquoted += sum(each.change for each in events if isinstance(each, Announced))
        return events

    def _on_show(self) -> list[str]:
        return [each.auction for each in self._slots.slots if each and each.is_open]

    def _start_wave(self, number: int) -> list[Event]:
        span_ms, side = waves.wave_ms(self.settings), waves.wave_side(number, self.stream)
        self._wave = Wave(number, side, number * span_ms, (number + 1) * span_ms)
        self._has_clients = False
        return [self._deal_cost(trader, number) for trader in self.accounts]

    def _deal_cost(self, trader: str, wave: int) -> Event:
        totals, is_customer = self._totals[trader], self._acts_as(trader) == CUSTOMER
        cents = waves.cost_cents(self.settings, trader, wave, self.stream, is_customer=is_customer)
        totals.cost_cents, totals.wave_shares = cents, totals.worked
        self.touched.add(trader)
        return messages.CostDealt(trader, cents)

    def _bring_clients(self) -> None:
        assert self._wave
        self._has_clients = True
        for trader, account in self.accounts.items():
            if account.role != CROWD:
                account.brief = {"side": self._wave.side.value}
                self._totals[trader].wave_shares = self._totals[trader].worked + fixed.LOT
                self.touched.add(trader)

    def _break_news(self, actor: str, order_id: str) -> list[Event]:
        if (news := self.news.pending.pop(order_id, None)) is None:
            return [NothingToCancel(order_id)]
        events = self._direct(actor, Announce(HEADLINES[news.order.side], news.change))
        if isinstance(events[0], Refused):  # the value is at the end of its range
            return events
        self._hedged += news.change
        self.news.unmasked.append(news.order)
        for trader, shares in news.counterparties.items():
            loss = shares * abs(news.change)
            self._totals[trader].news -= loss
            self._totals[trader].news_losses.append(NewsLoss(news.order, loss))
            self._totals[trader].escape = None
            self.touched.add(trader)
        for trader, shares in news.by_stand_ins.items():
            if trader not in self.stood_in:  # handed back before the news came out
                self._stand_in_gains[trader] -= shares * abs(news.change)
        for trader, totals in self._totals.items():
            if news.order.auction in totals.passed and trader not in news.counterparties:
                totals.escape = NewsLoss(news.order, fixed.LOT * abs(news.change))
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
                case px.Lapsed(auction=auction) if isinstance(command, px.Respond):
                    refused = self._totals[actor].refused
                    refused[auction] = max(refused.get(auction, 0), command.offset or 0)
                case px.AuctionEnded(order_id):
                    if sender := self.senders.get(order_id):
                        self._totals[sender].order = None
                        self.touched.add(sender)
        if isinstance(command, px.Order) and (marked := self.news.marked.get(command.id)):
            shown = marked.marks._asdict() | {"ends_ms": marked.due_ms}
            self._slots.amend(_auction_of(events), **shown)
        self._slots.fill_slots(self.now_ms)

    def _note_order(self, actor: str, order: px.Order, events: Sequence[Event]) -> None:
        auction = _auction_of(events)
        if actor in self._totals:
            self.senders[order.id] = actor
            self._totals[actor].order = order if auction else None
            return
        settings, is_informed = self.settings, order.trader == fixed.INFORMED
        due_ms = self.now_ms + order.exposure_seconds * MS_PER_SECOND + NEWS_DELAY_MS
        if settings.clue is not Clue.NONE:
            seconds = min(TURNS_ON_SHOW * settings.seconds_between_orders, order.exposure_seconds)
            due_ms = self.now_ms + seconds * MS_PER_SECOND
            is_large = order.quantity > usual_quantity(settings, self._crowd)
            marks = Marks(is_large, order.professional)
            self.news.marked[order.id] = MarkedOrder(marks, is_informed, due_ms)
        if is_informed:
            self.news.pending[order.id] = PendingNews(
                InformedOrder(auction, order.side, order.quantity),
                order.side.sign * settings.news_cents * CENT,
                due_ms,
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
                if self.accounts[sender].role == CUSTOMER:
                    totals.costs += totals.cost_cents * CENT * shares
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
                totals.costs += totals.cost_cents * CENT * shares
                if trade.how is px.How.RESPONSE:
                    totals.won[trade.auction] += shares
                if news := self.news.pending.get(trade.order):
                    news.counterparties[party] += shares
                    if party in self.stood_in:
                        news.by_stand_ins[party] += shares

    def _drift(self, price: Decimal) -> Decimal:
        """How far a price has moved for reasons other than scripted news."""
        return price - self.first_value - self._hedged

    def _score_lines(self, trader: str) -> Iterator[ScoreLine]:
        account, totals = self.accounts[trader], self._totals[trader]
        role = self._acts_as(trader)
        if role == CUSTOMER:
            yield ScoreLine("improvement", totals.improvement)
        else:
            yield ScoreLine("spread", totals.spread)
            if totals.news or self.settings.has_news:
                yield ScoreLine("news", totals.news)
            worth = self.value if self.is_finished else (self._bid + self._ask) / 2
            if held := account.position * self._drift(worth) - totals.drift_paid:
                yield ScoreLine("held", held)
        if self.settings.own_costs:
            yield ScoreLine("elsewhere" if role == CUSTOMER else "costs", -totals.costs)
        if role == MARKET_MAKER:
            top, bottom = DEFAULT_PAMM_FEE_SHARE.as_integer_ratio()
            share = (totals.fees_on_orders * top / bottom).quantize(CENT, ROUND_DOWN)
            yield ScoreLine("fee_share", share)
        yield ScoreLine("fees", -totals.fees)
        if role != CROWD and self.is_finished and not self.settings.own_costs:
            yield ScoreLine("unfinished", self._pending_charge(trader))

    def _pending_charge(self, trader: str) -> Decimal:
        if self._acts_as(trader) == CROWD:
            return Decimal(0)
        return -self._totals[trader].unfinished(self.now_ms) * fixed.UNFINISHED_CHARGE

    def _shared(
        self, viewer: str | Audience
    ) -> tuple[int, int, Settings, Any, tuple[Timed, ...], tuple[Timed, ...]]:
        now_ms, length_ms, settings, market, tape, news = super()._shared(viewer)
        added = (
            tuple(self._slots.slots),
            len(self._slots.queue),
            usual_quantity(self.settings, self._crowd),
            tuple(self.news.unmasked),
            self._own_view(viewer) if isinstance(viewer, str) else OwnView(),
            self._wave,
            self.news.tallies,
        )
        return now_ms, length_ms, settings, MarketView(*astuple(market) + added), tape, news

    def _own_view(self, trader: str) -> OwnView:
        totals, clock = self._totals[trader], (self.now_ms, self.length_ms)
        if self._acts_as(trader) != CROWD:
            client = totals.waiting(*clock), totals.next_client_ms(*clock), totals.order
            return OwnView(*client, cost_cents=totals.cost_cents)
        shown = self._on_show()
        return OwnView(
            burns=tuple(totals.news_losses),
            cost_cents=totals.cost_cents,
            won=tuple(each for each in shown if totals.won[each] >= fixed.LOT),
            passed=tuple(each for each in shown if each in totals.passed),
            refused={each: totals.refused[each] for each in shown if each in totals.refused},
            escapes=(totals.escape,) if totals.escape else (),
        )


def _auction_of(events: Sequence[Event]) -> str:
    return next((each.auction for each in events if isinstance(each, px.AuctionStarted)), "")
