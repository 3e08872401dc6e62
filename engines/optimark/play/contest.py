"""The block desk's tournament: the graded profile, its lazy rivals, and the lesson's figures."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Final

from engines.messages import Command
from engines.optimark import Profile
from engines.optimark.play import robots
from engines.optimark.play.settings import SIDE_OF_ROLE
from engines.optimark.play.shapes import Regions, Shapes
from engines.optimark.play.view import Seat
from engines.optimark.play.worked_orders import Style, mean_gain, worked_orders
from engines.simulation.contest import Button, Contest, Finding
from engines.simulation.messages import Pass
from engines.simulation.records import PlayedRound
from engines.simulation.views import Strategy


def buttons(seat: Seat) -> list[Button]:
    """Each ready-made profile followed by Send, and then Pass."""
    shapes = Shapes(seat)
    if not shapes.left:
        return []
    side = shapes.order.side
    return [*([Profile("", side, each)] for each in shapes.ready_made().values()), [Pass()]]


def always(draw: Callable[[Shapes], Regions]) -> Strategy:
    """Sends this drawing once for each order."""

    def strategy(seat: Seat, _chance: Random) -> Iterator[Command]:
        if robots.needs_profile(seat):
            shapes = Shapes(seat)
            yield Profile("", shapes.order.side, draw(shapes))

    return strategy


def _colours_flattened(shapes: Shapes) -> Regions:
    urgent, patient = shapes.limit_ticks
    return shapes.limit(urgent, shapes.order.urgent) + shapes.limit(patient)


def findings(rounds: Sequence[PlayedRound]) -> list[Finding]:
    """What an order drawn with colours and sizes made, over one that lacked either."""
    orders = [(each.style, each) for each in worked_orders(rounds)]
    both = mean_gain(each for style, each in orders if style is Style.BOTH)
    found = []
    lacking = {"colours": (Style.PLAIN, Style.SIZES), "sizes": (Style.PLAIN, Style.COLOURS)}
    for name, styles in lacking.items():
        others = mean_gain(each for style, each in orders if style in styles)
        if both is not None and others is not None:
            found.append(Finding(name, float(both - others), both > others))
    return found


# The first button is Show all, and the last is Pass.
_MINDLESS: Final = {
    "Shade": always(lambda shapes: shapes.ready_made()["shade"]),
    "Fade": always(lambda shapes: shapes.ready_made()["fade"]),
    "Block": always(lambda shapes: shapes.ready_made()["block"]),
    "shades hard": always(lambda shapes: shapes.limit(-2)),
    "colours flattened": always(_colours_flattened),
    "sizes flattened, as urgent": always(lambda shapes: shapes.gradient(shapes.limit_ticks[0])),
    "sizes flattened, as patient": always(lambda shapes: shapes.gradient(shapes.limit_ticks[1])),
    "gradient to the midpoint": always(lambda shapes: shapes.gradient(0)),
}

CONTEST: Final = Contest(
    thoughtful=dict.fromkeys(SIDE_OF_ROLE, robots.expert),
    buttons=buttons,
    findings=findings,
    mindless=dict.fromkeys(SIDE_OF_ROLE, _MINDLESS),
)
