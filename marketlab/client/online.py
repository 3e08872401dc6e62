"""Plays a strategy in a live room, over the API's websocket."""

import json
import secrets
import time
from collections import deque
from collections.abc import Callable
from random import Random
from typing import Any, Final
from urllib.parse import urlsplit

import msgspec
from websockets.exceptions import ConnectionClosed, InvalidHandshake
from websockets.sync.client import ClientConnection, connect

from engines.market import Timed
from engines.messages import Command
from engines.simulation.messages import Scored
from engines.simulation.records import Standing
from engines.simulation.registry import decoders_for, game_for
from engines.simulation.views import SeatView, Strategy
from marketlab.client.offline import describe
from marketlab.rooms.limits import COMMANDS_A_SECOND
from marketlab.rooms.live.protocol import Closing

SILENCE_SECONDS: Final = 6
REPORT_MS: Final = 2_000
RETRY_SECONDS: Final = 1.0
# The picture follows an answer by a tick, and a strategy must see what its last command did.
SETTLE_SECONDS: Final = 0.5

Json = dict[str, Any]


class TokenRefused(Exception):
    """The server will not take this token. The message says what to do."""


def trade(
    strategy: Strategy,
    address: str,
    token: str,
    *,
    every: float = 1.0,
    rounds: int | None = None,
    report: Callable[[str], object] = print,
) -> list[Standing]:
    """Trade until the debrief, or for so many rounds, and return the standing in each.

    While the market is trading, the strategy is asked once in `every` seconds.
    """
    player = _Player(strategy, every, rounds, report)
    url = urlsplit(address if "://" in address else f"http://{address}")
    socket_url = f"{'wss' if url.scheme in ('https', 'wss') else 'ws'}://{url.netloc}/ws/api/v1/"
    headers = {"Authorization": f"Bearer {token.strip()}"}
    was_connected = True
    while not player.is_done:
        try:
            with connect(socket_url, additional_headers=headers, proxy=None, max_size=None) as line:
                was_connected = True
                player.play(line)
        except (ConnectionClosed, InvalidHandshake, OSError) as error:
            _stop_if_unwelcome(error)
            if was_connected:
                report(f"No connection to {url.netloc} ({error}). Trying again.")
            was_connected = False
            time.sleep(RETRY_SECONDS)
    return list(player.results.values())


def read_view(market: str, view: Json) -> SeatView[Any, Any]:
    """The `view` of a state, as the object that a robot is given."""
    _commands, event_lists = decoders_for(market)
    history = {}
    for name in ("tape", "news"):
        events = event_lists.decode(json.dumps([event for _time_ms, event in view[name]]))
        history[name] = tuple(map(Timed, (time_ms for time_ms, _event in view[name]), events))
    seat = msgspec.convert(view | dict.fromkeys(history, ()), game_for(market).seat_type)
    whole: SeatView[Any, Any] = msgspec.structs.replace(seat, **history)
    return whole


def _stop_if_unwelcome(error: Exception) -> None:
    code = error.rcvd.code if isinstance(error, ConnectionClosed) and error.rcvd else None
    if code == Closing.NOT_YOURS:
        raise TokenRefused(
            "The token is wrong or revoked, or your instructor has switched programs off. "
            "Get a new one from your trading screen."
        )
    if code == Closing.TOO_MANY_TABS:
        raise TokenRefused("This seat has too many connections. Close some, and start again.")


class _Player:
    """Sends one command at a time. One whose answer was lost is asked about, never repeated."""

    def __init__(
        self, strategy: Strategy, every: float, rounds: int | None, report: Callable[[str], object]
    ) -> None:
        self.results: dict[int, Standing] = {}
        self.is_done = False
        self._strategy, self._every, self._rounds, self._report = strategy, every, rounds, report
        self._chance = Random()
        self._state: Json = {}
        self._clock: Json = {}
        self._played: set[int] = set()
        self._waiting: deque[Command] = deque()
        self._unanswered: Json | None = None
        self._not_before = 0.0

    def play(self, line: ClientConnection) -> None:
        self._waiting.clear()
        self._state = {}
        self._read(json.loads(line.recv(3 * SILENCE_SECONDS)))
        if self._unanswered:
            line.send(json.dumps(self._unanswered | {"is_repeat": True}))
        heard_at, reported = time.monotonic(), 0
        while not self.is_done:
            if self._clock["stamp"] - reported >= REPORT_MS:
                line.send(json.dumps({"stamp": (reported := self._clock["stamp"])}))
            try:
                self._read(json.loads(line.recv(0.05)))
                heard_at = time.monotonic()
            except TimeoutError:  # every frame that has come is read, so the picture is current
                if time.monotonic() - heard_at > SILENCE_SECONDS:
                    raise TimeoutError("the server has gone silent") from None
                self._act(line)

    def _read(self, frame: Json) -> None:
        self._clock = frame["clock"]
        self._state = frame.get("state", self._state)
        for answer in frame.get("answers", ()):
            if self._unanswered and answer["id"] in (self._unanswered["id"], None):
                self._unanswered = None
                pause = 1 / COMMANDS_A_SECOND if self._waiting else max(self._every, SETTLE_SECONDS)
                self._not_before = time.monotonic() + pause
                self._report(answer["text"] if answer["ok"] else f"Refused: {answer['text']}")
        number = self._clock["round"]
        if self._state.get("view"):
            self._played.add(number)
        if (result := self._state.get("result")) and number in self._played - self.results.keys():
            score = msgspec.convert(result["score"], Scored)
            self.results[number] = Standing(result["rank"], result["out_of"], score)
            self._report(f"Round {number}: {describe(self.results[number])}")
        self.is_done = self._state.get("phase") == "debrief" or len(self.results) == self._rounds

    def _act(self, line: ClientConnection) -> None:
        if self._state.get("phase") != "trading" or not self._state["view"]:
            self._waiting.clear()
            return
        if self._unanswered or time.monotonic() < self._not_before:
            return
        if not self._waiting:
            view = self._state["view"] | {"now_ms": self._clock["now_ms"]}
            self._waiting += self._strategy(read_view(self._state["market"], view), self._chance)
            self._not_before = time.monotonic() + self._every
        if self._waiting:
            command = json.loads(msgspec.json.encode(self._waiting.popleft()))
            if command.get("id") == "":
                del command["id"]
            seen = {"stamp": self._clock["stamp"], "round": self._clock["round"]}
            self._unanswered = {"id": secrets.token_hex(8), **seen, "command": command}
            line.send(json.dumps(self._unanswered))
