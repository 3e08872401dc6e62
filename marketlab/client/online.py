"""Plays a strategy in a live room, over the API's websocket."""

import json
import random
import re
import time
from collections.abc import Callable
from typing import Final
from urllib.parse import urlsplit

from websockets.exceptions import ConnectionClosed, InvalidHandshake, InvalidStatus, InvalidURI
from websockets.sync.client import ClientConnection, connect
from websockets.uri import parse_uri

from engines.simulation.records import Standing
from engines.simulation.views import Strategy
from marketlab.client.errors import CannotTrade, TokenRefused
from marketlab.client.player import Player
from marketlab.output import make_output_safe
from marketlab.rooms.live.protocol import CloseCode

SILENCE_SECONDS: Final = 6
GREETING_SECONDS: Final = 18  # a crowded server is slow to send its first frame
LISTEN_SECONDS: Final = 0.02
RETRY_SECONDS: Final = 1.0
SOCKET_SCHEMES: Final = {"http": "ws", "https": "wss", "ws": "ws", "wss": "wss"}


def trade(
    strategy: Strategy,
    address: str,
    token: str,
    *,
    market: str | None = None,
    every: float = 1.0,
    rounds: int | None = None,
    report: Callable[[str], object] = print,
) -> list[Standing]:
    """Trade until the debrief, or for `rounds` rounds, and return the standing in each.

    While the market is trading, the strategy is asked once in `every` seconds. Raises
    `CannotTrade`, and whatever the strategy raises.
    """
    make_output_safe()
    url = socket_url(address)
    if not re.fullmatch(r"[\w-]{1,100}", token := token.strip(), re.ASCII):
        raise TokenRefused("That is not a token. Copy it again from your trading screen.")
    headers = {"Authorization": f"Bearer {token}"}
    player = Player(strategy, market, every, rounds, report)
    is_new_trouble = True
    while True:
        trouble: Exception | None
        try:
            socket = connect(
                url, additional_headers=headers, proxy=None, max_size=None, close_timeout=1
            )
        except (InvalidHandshake, ConnectionClosed, OSError) as error:
            trouble = error
        else:
            with socket:
                trouble, is_new_trouble = _play(player, socket), True
        if trouble is None:
            return list(player.results.values())
        _stop_if_hopeless(trouble, address)
        if is_new_trouble:
            report(f"No connection to {address} ({trouble}). Trying again.")
        is_new_trouble = False
        player.lose_connection()
        # The wait varies, so that a whole class does not reconnect in the same instant.
        time.sleep(RETRY_SECONDS * random.uniform(0.5, 1.5))


def socket_url(address: str) -> str:
    """Any page's address will do, since students copy it from the browser."""
    try:
        site = urlsplit(address if "://" in address else f"http://{address}")
        parse_uri(url := f"{SOCKET_SCHEMES[site.scheme]}://{site.netloc}/ws/api/v1/")
    except (InvalidURI, KeyError, ValueError):
        raise CannotTrade(f"{address!r} is not an address like http://192.168.1.20:8000.") from None
    return url


def _play(player: Player, socket: ClientConnection) -> Exception | None:
    """Returns what broke the connection, or None when the player is done."""
    deadline = time.monotonic() + GREETING_SECONDS
    try:
        while not player.is_done:
            if frame := _receive(socket):
                player.read(json.loads(frame), time.monotonic())
                deadline = time.monotonic() + SILENCE_SECONDS
            elif time.monotonic() > deadline:
                return TimeoutError("the server has gone silent")
            elif message := player.next_message(time.monotonic()):
                socket.send(json.dumps(message))
    except ConnectionClosed as closed:
        return closed
    return None


def _receive(socket: ClientConnection) -> str | bytes | None:
    try:
        return socket.recv(LISTEN_SECONDS)
    except TimeoutError:
        return None


def _stop_if_hopeless(trouble: Exception, address: str) -> None:
    if isinstance(trouble, InvalidStatus) and trouble.response.status_code < 500:
        raise CannotTrade(
            f"{address} answered with HTTP {trouble.response.status_code}, not with MarketLab's "
            "API. Use the address of your trading screen, with its http:// or https://."
        )
    code = trouble.rcvd.code if isinstance(trouble, ConnectionClosed) and trouble.rcvd else None
    if code == CloseCode.NOT_ADMITTED:
        raise TokenRefused(
            "The token is wrong or revoked, or your instructor has switched programs off. "
            "Get a new one from your trading screen."
        )
    if code == CloseCode.TOO_MANY_TABS:
        raise CannotTrade("This seat has too many connections. Close some, and start again.")
