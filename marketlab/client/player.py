"""What a program does with frames: when to ask its strategy, and what to send. It has no socket."""

import secrets
from collections import deque
from collections.abc import Callable
from random import Random
from typing import Final

from engines.simulation.records import Standing
from engines.simulation.views import Strategy
from marketlab.client.errors import check_market
from marketlab.client.offline import describe
from marketlab.client.wire import Json, read_result, read_view, write_commands
from marketlab.rooms.limits import COMMANDS_PER_SECOND

REPORT_MS: Final = 2_000
# The new state arrives a tick after the answer, and a strategy must see what its last command did.
SETTLE_SECONDS: Final = 0.5
PHASES: Final = {
    "lobby": "Connected. Waiting for the first round.",
    "briefing": "The round is about to open.",
    "trading": "Trading is open.",
    "paused": "The market is paused.",
    "results": "The round is over.",
    "debrief": "The class is in its debrief, so the program stops.",
    "removed": "Your instructor has removed this seat. Waiting to be readmitted.",
}


class Player:
    """A program's side of the protocol: it reads frames and says what to send next.

    It sends one command at a time. If an answer is lost, it asks about that command by its id.
    """

    def __init__(
        self,
        strategy: Strategy,
        market: str | None,
        every: float,
        rounds: int | None,
        report: Callable[[str], object],
    ) -> None:
        self.results: dict[int, Standing] = {}
        self._strategy, self._market, self._every = strategy, market, every
        self._rounds, self._report = rounds, report
        self._chance = Random()
        self._state: Json = {}
        self._clock: Json = {}
        self._played: set[int] = set()
        self._waiting: deque[Json] = deque()
        self._unanswered: Json | None = None
        self._must_resend = False
        self._not_before = 0.0
        self._reported = 0

    @property
    def is_done(self) -> bool:
        return self._state.get("phase") == "debrief" or len(self.results) == self._rounds

    def lose_connection(self) -> None:
        self._waiting.clear()
        self._state, self._clock, self._reported = {}, {}, 0
        if self._unanswered:
            self._unanswered |= {"is_repeat": True}
            self._must_resend = True

    def read(self, frame: Json, now: float) -> None:
        if frame["clock"]["round"] != self._clock.get("round"):
            self._waiting.clear()
        self._clock = frame["clock"]
        for answer in frame.get("answers", ()):
            if self._unanswered and answer["id"] in (self._unanswered["id"], None):
                self._read_answer(answer, now)
        if "state" in frame:
            self._read_state(frame["state"])

    def next_message(self, now: float) -> Json | None:
        """Call it only after reading every frame that has come, so that the state is current."""
        if not self._clock:
            return None
        if self._must_resend and now >= self._not_before:
            self._must_resend = False
            return self._unanswered
        stamp = self._clock["stamp"]
        if command := self._next_command(now):
            seen = {"stamp": stamp, "round": self._clock["round"]}
            self._unanswered = {"id": secrets.token_hex(8), **seen, "command": command}
            self._reported = stamp
            return self._unanswered
        if stamp - self._reported >= REPORT_MS:
            self._reported = stamp
            return {"stamp": stamp}
        return None

    def _read_answer(self, answer: Json, now: float) -> None:
        if answer.get("reason") == "too_fast":  # the seat's browser shares its rate limit
            self._must_resend, self._not_before = True, now + SETTLE_SECONDS
            return
        self._unanswered = None
        pause = 1 / COMMANDS_PER_SECOND if self._waiting else max(self._every, SETTLE_SECONDS)
        self._not_before = now + pause
        refusal = "" if answer["ok"] else f"Refused ({answer['reason']}): "
        self._report(refusal + answer["text"])

    def _read_state(self, state: Json) -> None:
        check_market(self._market, state["market"])
        if state["phase"] != self._state.get("phase") and state["phase"] in PHASES:
            self._report(PHASES[state["phase"]])
        self._state, number = state, self._clock["round"]
        if state["view"]:
            self._played.add(number)
        if state["result"] and number in self._played - self.results.keys():
            self.results[number] = read_result(state["result"])
            self._report(f"Round {number}: {describe(self.results[number])}")

    def _next_command(self, now: float) -> Json | None:
        if self._state.get("phase") != "trading" or not self._state["view"]:
            self._waiting.clear()
            return None
        if self._unanswered or now < self._not_before:
            return None
        if not self._waiting:
            view = read_view(self._state["market"], self._state["view"])
            self._waiting += write_commands(self._strategy(view, self._chance))
            self._not_before = now + self._every
        return self._waiting.popleft() if self._waiting else None
