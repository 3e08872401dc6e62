"""A recording as a timeline, checked against what today's engine would do."""

from bisect import bisect_right
from decimal import Decimal
from itertools import zip_longest

import msgspec

from engines.market import AnyMarket
from engines.messages import (
    Record,
    Viewer,
    Wait,
)
from engines.scenario import Scenario
from marketlab.debrief.replay.recording import Recording, history, is_eventful
from marketlab.kit.registry import market_named
from marketlab.kit.timeline import Beat, Snapshot, Timeline, Turn


class Replay(Timeline):
    """Plays a recording through today's engine, which pictures of the market need.

    If the rules have changed and the events differ from the journal's, `is_faithful` is False. The
    replay then narrates the journal's events, and has no picture.
    """

    def __init__(self, recording: Recording) -> None:
        scenario = recording.scenario
        manifest = market_named(scenario.market)
        super().__init__(scenario, manifest.words(scenario.setup), manifest.sandbox.is_beat)
        self.owners = recording.owners
        self._values = recording.values
        pairs = zip_longest(history(recording.turns), history(self.turns))
        self.is_faithful = all(recorded == today for recorded, today in pairs)
        if not self.is_faithful:
            self.turns = recording.turns
            self.beats = [Beat(index, len(turn.events)) for index, turn in enumerate(self.turns)]
        self._sandbox_beats = self.beats
        self.beats = [beat for beat in self.beats if not _is_idle(self.turns[beat.turn_index])]
        self._market, self._applied = scenario.new_market(), 0

    def value_at(self, time_ms: int) -> Decimal:
        place = bisect_right(self._values, time_ms, key=lambda point: point[0])
        return self._values[max(place - 1, 0)][1]

    def sandbox_position(self, position: int) -> int:
        """The same moment on a sandbox's timeline, which also stops at idle waits."""
        return bisect_right(self._sandbox_beats, self.beats[position - 1]) if position else 0

    def first_steps(self, count: int) -> Scenario:
        return msgspec.structs.replace(self.scenario, steps=self.scenario.steps[:count])

    def _snapshot(self, turn_index: int, viewer: Viewer) -> Snapshot:
        if self.is_faithful:
            return super()._snapshot(turn_index, viewer)
        # Today's rules would give another market than the class had, so no view is taken.
        return Snapshot(turn_index, viewer, self._market, Record(), Record())

    def _market_before(self, turn_index: int) -> AnyMarket:
        """Continues from the last position where it can, since a round may be very long."""
        if turn_index < self._applied:
            self._market, self._applied = self.scenario.new_market(), 0
        for turn in self.turns[self._applied : max(turn_index, 0)]:
            self._market.apply(turn.command)
        self._applied = turn_index + 1
        return self._market


def _is_idle(turn: Turn) -> bool:
    return isinstance(turn.command, Wait) and not is_eventful(turn.events)
