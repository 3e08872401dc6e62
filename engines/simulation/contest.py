"""What it takes to test a game: how a thoughtful student plays it, and what it should teach."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, Final, NamedTuple

from engines.messages import Command
from engines.simulation.records import PlayedRound
from engines.simulation.views import Strategy

LAST_CALL_MS: Final = 10_000
"""How long before the end a student who waits until the end starts to act."""

Button = Sequence[Command]
"""What one tap sends."""
Buttons = Callable[[Any], Sequence[Button]]
"""Given a `SeatView`, the trading buttons on that student's phone, in reading order."""


class Finding(NamedTuple):
    """One figure of a class that bears on the activity's lesson."""

    name: str
    figure: float
    holds: bool
    """Whether it came out as the lesson says."""


@dataclass(frozen=True, kw_only=True)
class Contest:
    thoughtful: Mapping[str, Strategy]
    """By role: what a student could work out from the brief and one practice round."""
    buttons: Buttons
    findings: Callable[[Sequence[PlayedRound]], Sequence[Finding]]
    """Given a class's scored rounds, in order. Empty if those rounds cannot show the lesson."""
    mindless: Mapping[str, Mapping[str, Strategy]] = field(default_factory=dict)
    """By role and name: this game's own mindless strategies, such as each ready-made profile."""

    def mindless_for(self, role: str) -> dict[str, Strategy]:
        """Those that suit any game, and then the game's own."""
        return {
            "never acts": lambda _view, _chance: (),
            "first button at once": self._tapping(lambda buttons, _chance: buttons[0]),
            "last button at once": self._tapping(lambda buttons, _chance: buttons[-1]),
            "taps at random": self._tapping(lambda buttons, chance: chance.choice(buttons)),
            "waits until the end": self._at_the_end,
            **self.mindless.get(role, {}),
        }

    def _tapping(self, choose: Callable[[Sequence[Button], Random], Button]) -> Strategy:
        def tap(view: Any, chance: Random) -> Iterable[Command]:
            buttons = self.buttons(view)
            return choose(buttons, chance) if buttons else ()

        return tap

    def _at_the_end(self, view: Any, _chance: Random) -> Iterator[Command]:
        if view.ends_ms - view.now_ms <= LAST_CALL_MS:
            for button in self.buttons(view)[:1]:
                yield from button
