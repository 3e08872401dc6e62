"""Problems on a cycle's first stage: the attractor, its price and the fills."""

from decimal import Decimal
from random import Random
from typing import Final

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.optimark import Profile, ProfileClass, Region, events
from engines.optimark.limits import LOT
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, Slip, Table, Unit
from marketlab.kit.exercises.units import DOLLAR_WORDS, SHARES
from marketlab.kit.narrator import shares
from marketlab.kit.story import Line
from marketlab.markets.optimark.practice.market import TICK, before_and_after, middle_price

_SEARCH: Final = (events.Attraction, events.PriceImproved, events.NoBetterPrice)


def _profile(
    name: str, side: Side, price: Decimal, size: int, *, is_exact: bool, is_dealer: bool = False
) -> Profile:
    region = Region(price=price, max=size, min=size if is_exact else LOT)
    rank = ProfileClass.PRINCIPAL if is_dealer else ProfileClass.CUSTOMER
    return Profile(name, side, (region,), class_=rank)


def _table(profiles: list[Profile], played: Played) -> Table:
    rows = []
    for profile in profiles:
        (region,) = profile.regions
        size = _("exactly %(size)s") if region.min == region.max else _("up to %(size)s")
        buys = profile.side is Side.BUY
        limit = _("%(price)s or less") if buys else _("%(price)s or more")
        name = _("%(id)s (dealer)") if profile.class_ is ProfileClass.PRINCIPAL else "%(id)s"
        rows.append(
            [
                name % {"id": profile.id},
                _("buy") if buys else _("sell"),
                size % {"size": f"{region.max:,}"},
                limit % {"price": played.words.price(region.price)},
            ]
        )
    columns = [_("Trader"), _("Side"), _("Shares"), _("Price")]
    return Table(_("Profiles, earliest first"), columns, rows)


def _story() -> str:
    return _(
        "These hidden orders, called profiles, wait for an OptiMark cycle. All have priority 1."
        " Prices are in dollars and move in ticks of 1/8. There is no public quote."
    )


def _rules() -> list[str]:
    return [
        _(
            "Each side queues by keenest price (highest buyer, lowest seller). At one price, “up"
            " to” goes before “exactly”; next, dealers go last; next, the earlier goes first."
        ),
        _("Of the two at the heads of the queues, the one entered earlier is the attractor."),
        _(
            "The attractor goes once down the other queue, gathering its largest size from those"
            " who accept its price. It skips an “exactly” that is more than it still needs"
            " (our ruling)."
        ),
        _(
            "If the total falls short, an “up to” tries smaller sizes. An attractor that cannot"
            " trade passes the head of its queue to the next, but others may still gather from it."
        ),
        _(
            "An attractor that fills then moves one tick at a time in its own favour, while it can"
            " still fill as many shares. All of them trade at that last price."
        ),
    ]


def attractor(chance: Random, level: int) -> Problem | None:
    middle, sides = middle_price(chance), [Side.BUY, Side.SELL] * (2 if level == 1 else 3)
    chance.shuffle(sides)
    profiles = [
        _profile(
            name,
            side,
            middle + side.sign * TICK * chance.randint(0, 1 if level == 2 else 3),
            chance.randint(1, 9) * 10_000,
            is_exact=chance.random() < (0, 0.3, 0.6)[level - 1],
            is_dealer=level > 1 and chance.random() < 0.3,
        )
        for name, side in zip("ABCDEF", sides, strict=False)
    ]
    shown, run = before_and_after(profiles)
    if not (filled := run.all(events.AttractorFilled)):
        return None
    winner, queues = filled[0], run.all(events.QueuesRanked)[0]
    until = run.events[: run.events.index(winner) + 1]
    failed = {each.id for each in until if isinstance(each, events.AttractorFailed)} - {winner.id}
    keenest = {Side.BUY: queues.buys[0].price, Side.SELL: queues.sells[0].price}
    tied = [each.id for each in profiles if each.regions[0].price == keenest[each.side]]
    if bool(failed) != (level == 3) or (level < 3 and (tied[0] == winner.id) != (level == 1)):
        return None
    if winner.id == profiles[0].id and chance.random() < 0.8:
        return None  # or "the earliest of all" would be a good guess
    slips = [Slip(name, _("It gets a turn, but cannot fill its size.")) for name in sorted(failed)]
    if winner.other_head:
        slips.append(Slip(winner.other_head, _("It heads its queue, but the other head is older.")))
    slips += [Slip(name, _("Another profile at its price ranks ahead of it.")) for name in tied]
    slips += [Slip(each.id, _("A keener price is ahead of it in its queue.")) for each in profiles]
    return Problem(
        story=_story(),
        tables=[_table(profiles, run)],
        rules=_rules()[:4],
        question=_("Who is the first attractor to find its shares?"),
        answer=winner.id,
        asks_for={each.id: each.id for each in profiles},
        slips=slips,
        working=run.told([queues, *(each for each in until if isinstance(each, _SEARCH))]),
        run=run,
        shown=shown,
    )


class _RandomCycle:
    """A cycle of one large profile against several, up to the first attractor's trades."""

    def __init__(self, chance: Random, level: int) -> None:
        middle, side = middle_price(chance), chance.choice(list(Side))
        others = [
            _profile(
                name,
                side.opposite,
                middle - side.sign * TICK * chance.randint(0, 3),
                chance.randint(2, 10) * 5_000,
                is_exact=level > 1 and chance.random() < 0.4,
            )
            for name in "ABCDE"[: level + 2]
        ]
        self.large = _profile("L", side, middle, chance.randint(8, 20) * 5_000, is_exact=True)
        place = chance.randint(1, len(others)) if level == 3 else 0
        self.profiles = [*others[:place], self.large, *others[place:]]
        self.shown, self.run = before_and_after(self.profiles)
        ends = self.run.all(events.NoBetterPrice)
        self.search = self.run.events[: self.run.events.index(ends[0]) + 1] if ends else []
        rest = self.run.events[len(self.search) :]
        self.trades: list[events.Aggregated] = []
        while ends and isinstance(trade := rest[len(self.trades)], events.Aggregated):
            self.trades.append(trade)
        has_failure = any(isinstance(each, events.AttractorFailed) for each in self.search)
        has_condition = any(each.regions[0].min > LOT for each in others)
        self.is_suitable = len(self.trades) > 1 and (has_condition, has_failure) == (
            level > 1,
            level > 2,
        )

    def problem(
        self, question: str, answer: Decimal | int, unit: Unit, slips: list[Slip], last: str
    ) -> Problem:
        steps = [each for each in self.search if isinstance(each, (events.QueuesRanked, *_SEARCH))]
        return Problem(
            story=_story(),
            tables=[_table(self.profiles, self.run)],
            rules=_rules(),
            question=question,
            answer=answer,
            asks_for=unit,
            slips=slips,
            working=[*self.run.told(steps), Line(last)],
            run=self.run,
            shown=self.shown,
        )


def cycle_price(chance: Random, level: int) -> Problem | None:
    cycle = _RandomCycle(chance, level)
    if not cycle.is_suitable:
        return None
    price, write = cycle.trades[0].price, cycle.run.words.price
    start = cycle.run.all(events.AttractorFilled)[0].price
    if price == start and chance.random() < 0.8:
        return None
    slips = [
        Slip(start, _("That is the attractor's own limit. It looks for a better price first.")),
        Slip(
            cycle.run.all(events.NoBetterPrice)[0].price,
            _("Count again who would trade at that price: the attractor must fill its whole size."),
        ),
    ]
    return cycle.problem(
        _("At what price is the cycle's first trade?"),
        price,
        Unit(_("Price in dollars, as a fraction or a decimal"), write, DOLLAR_WORDS),
        slips,
        _("So it trades everything at %(price)s.") % {"price": write(price)},
    )


def cycle_fill(chance: Random, level: int) -> Problem | None:
    cycle = _RandomCycle(chance, level)
    if not cycle.is_suitable or cycle.trades[0].attractor != cycle.large.id:
        return None
    got = {each.sell if each.buy == cycle.large.id else each.buy: each for each in cycle.trades}
    wanted = {each.id: each.regions[0].max for each in cycle.profiles}
    cut = [name for name, trade in got.items() if trade.quantity < wanted[name]]
    name = chance.choice([*cut, *cut, *cut, *got]) if cut else None
    if name is None:
        return None
    facts = {"id": name, "large": cycle.large.id, "shares": shares(got[name].quantity)}
    slips = [
        Slip(wanted[name], _("That is all it wants. Those ahead in its queue are served first.")),
        Slip(0, _("It does trade. Work down its queue, and see what is still needed at its turn.")),
    ]
    return cycle.problem(
        _("How many shares does %(id)s trade with %(large)s in this cycle?") % facts,
        got[name].quantity,
        SHARES,
        slips,
        _("So %(id)s trades %(shares)s with %(large)s.") % facts,
    )
