"""Problems on the opening auction: its price, and who gets the shares."""

from collections import Counter
from decimal import Decimal
from random import Random

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.messages import Audience, Side
from engines.scenario import run as run_scenario
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, Slip, Table
from marketlab.kit.exercises.units import SHARES
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.story import Line
from marketlab.markets.arrowhead.practice.book import UNIT, YEN, book_table, order, yen


def price(chance: Random, level: int) -> Problem | None:
    base = chance.randrange(520, 980)
    middle = base + chance.randint(-2, 2)
    prices = range(middle - 2, middle + 3) if level < 3 else range(middle - 3, middle + 4)
    orders = [
        order(side, chance.randint(1, 9 if level < 3 else 4), limit)
        for side in Side
        for limit in (*prices, *([None] if level > 1 else []))
        if limit is None or chance.random() < (0.8 if level < 3 else 0.45)
    ]
    shown = Played("arrowhead", tse.Setup(tse.Rules.TODAY, Decimal(base)), orders)
    run = shown.then(tse.Open())
    held = next(iter(run.all(tse.AuctionHeld)), None)
    if held is None or held.price == base or held.price not in prices:
        return None
    if (held.pricing is tse.Pricing.NEAREST_REFERENCE) != (level == 3):
        return None
    view = run_scenario(shown.scenario).market.view(Audience.REFEREE)
    near = [tse.conditions_at(view, Decimal(each)) for each in range(middle - 5, middle + 6)]
    return Problem(
        story=_(
            "These orders have gathered before the Tokyo Stock Exchange opens. Yesterday's close"
            " was %(base)s, and prices move in ticks of 1 yen."
        )
        % {"base": yen(base)},
        tables=[book_table(orders)],
        rules=[
            _(
                "The opening auction (Itayose) trades at one price. A buy accepts its own price or"
                " less, a sell its own or more, and a market order any price."
            ),
            _(
                "A price qualifies if some shares trade there, and all market orders, all buys"
                " above it and all sells below it are filled."
            ),
            _("Every tick is a candidate. If several qualify, the nearest to the close is taken."),
        ],
        question=_("What is the opening price?"),
        answer=held.price,
        asks_for=YEN,
        slips=[Slip(each.price, paragraph(_tested(each, held.price))) for each in near],
        working=[
            *(Line(*_tested(each, held.price)) for each in near if _matters(each, held.price)),
            *run.told([held]),
        ],
        run=run,
        shown=shown,
    )


def _matters(test: tse.Conditions, opening: Decimal) -> bool:
    return test.valid or abs(test.price - opening) <= 1


def _tested(test: tse.Conditions, opening: Decimal) -> tuple[str, str]:
    totals = _("At %(price)s, buyers want %(demand)s and sellers offer %(supply)s.") % {
        "price": yen(test.price),
        "demand": shares(test.demand),
        "supply": shares(test.supply),
    }
    if test.price == opening:
        return totals, _("It qualifies.")
    if test.valid:
        return totals, _("It qualifies, but so does a price nearer to the close.")
    if not test.volume:
        return totals, _("Nothing would trade.")
    if not test.market_orders_fill:
        return totals, _("A market order would be left unfilled.")
    if test.demand > test.supply:
        return totals, _("A buyer who bids more than that would be left unfilled.")
    return totals, _("A seller who asks less than that would be left unfilled.")


def allocation(chance: Random, level: int) -> Problem | None:
    at, side = chance.randrange(520, 980), chance.choice(list(Side))
    firms = ["A", "B", "C"] if level != 2 else chance.sample("AABBCD", 6)
    least, most = ((3, 9), (1, 6), (8, 40))[level - 1]
    orders = [
        tse.Order(
            f"{firm}{firms[: place + 1].count(firm)}" if level == 2 else firm,
            side,
            chance.randint(least, most) * UNIT,
            Decimal(at),
            trader=firm,
        )
        for place, firm in enumerate(firms)
    ]
    wanted = Counter[str]()
    for firm, each in zip(firms, orders, strict=True):
        wanted[firm] += each.quantity // UNIT
    units = chance.randint(17 if level == 3 else 4, wanted.total() - 2)
    rules = tse.Rules.BEFORE_ARROWHEAD if level == 3 else tse.Rules.TODAY
    book = [*orders, order(side.opposite, units, at)]
    shown = Played("arrowhead", tse.Setup(rules, Decimal(at)), book)
    run, asked = shown.then(tse.Open()), chance.choice(firms)
    got = sum(run.filled(each.id) for each in orders if each.trader == asked)
    by_turn = tse.allocation_order(tse.Rules.TODAY, wanted, units).count(asked) * UNIT
    has_dropout = any(size * len(wanted) < units for size in wanted.values())
    if got == wanted[asked] * UNIT or got * len(wanted) == units * UNIT:
        return None
    if (level < 3 and has_dropout != (level == 2)) or (level == 3 and got == by_turn):
        return None
    left, by_time = units * UNIT, 0
    for each in orders:
        by_time += min(left, each.quantity) if each.trader == asked else 0
        left -= min(left, each.quantity)
    facts = {"price": yen(at), "shares": shares(units * UNIT), "id": asked, "got": shares(got)}
    buying = _(
        "These firms all bid %(price)s before the open, and the stock opens there. Sellers offer"
        " only %(shares)s. A trading unit is 100 shares."
    )
    selling = _(
        "These firms all ask %(price)s before the open, and the stock opens there. Buyers want"
        " only %(shares)s. A trading unit is 100 shares."
    )
    rank = _("Check the ranking: the largest total comes first in every round.")
    return Problem(
        story=(buying if side is Side.BUY else selling) % facts,
        tables=[
            Table(
                _("Orders, earliest first"),
                [_("Firm"), _("Shares")],
                [[firm, f"{each.quantity:,}"] for firm, each in zip(firms, orders, strict=True)],
            )
        ],
        rules=_dealing_rules(rules),
        question=_("How many shares does firm %(id)s trade?") % facts,
        answer=got,
        asks_for=SHARES,
        slips=[
            Slip(got // UNIT, _("That looks like units. Give the answer in shares.")),
            Slip(by_turn, _("In 2009 the single units stop after five rounds.")),
            Slip(by_time, _("Orders made before the open are not served by time of arrival.")),
            Slip(wanted[asked] * UNIT, _("There are not enough shares to fill its whole order.")),
            Slip(got + UNIT, rank),
            Slip(got - UNIT, rank),
        ],
        working=[
            *_dealing(rules, wanted, units),
            Line(_("So firm %(id)s trades %(got)s.") % facts),
        ],
        run=run,
        shown=shown,
    )


def _dealing_rules(rules: tse.Rules) -> list[str]:
    ranking = _(
        "Orders made before the open count as simultaneous. Add up each firm's orders, and rank"
        " the firms by that total, largest first. A tie goes to the earliest order."
    )
    if rules is tse.Rules.TODAY:
        return [ranking, _("Deal one unit to each in turn, skipping those who are filled.")]
    return [
        ranking,
        _(
            "Under the rules of 2009, deal five rounds of one unit each. In the next round each"
            " gets a third of what it still wants, then a half, then the rest."
        ),
        _("Thirds and halves round up to a whole unit (our ruling). Stop when the shares run out."),
    ]


def _dealing(rules: tse.Rules, wanted: Counter[str], units: int) -> list[Line]:
    """The engine's order of dealing, cut into rounds wherever it returns to a higher rank."""
    ranked = [firm for firm, _size in wanted.most_common()]
    rounds: list[Counter[str]] = []
    previous = len(ranked)
    for firm in tse.allocation_order(rules, wanted, units):
        if ranked.index(firm) < previous:
            rounds.append(Counter())
        rounds[-1][firm] += 1
        previous = ranked.index(firm)
    lines = [Line(_("Rank the firms by their totals."), _portions(dict(wanted.most_common())))]
    for number, dealt in enumerate(rounds, start=1):
        lines.append(Line(_("Round %(number)s:") % {"number": number}, _portions(dealt)))
    return lines


def _portions(units: dict[str, int]) -> str:
    return _(", ").join(f"{firm} {count * UNIT:,}" for firm, count in units.items())
