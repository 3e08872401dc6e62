"""A browser that draws nothing: it fills in the real forms and speaks the real socket."""

import asyncio
import json
import re
import secrets
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPMessage, HTTPSConnection
from http.cookies import SimpleCookie
from ssl import SSLContext
from typing import Any, Final, NamedTuple
from urllib.parse import urlencode, urlsplit

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidHandshake
from websockets.typing import Origin

from marketlab.benchmarks.server import Server

TIMEOUT_SECONDS: Final = 60
PAGE_TIMEOUT_SECONDS: Final = 320
RETRY_SECONDS: Final = 0.25
REPORT_MS: Final = 2_000
PASSWORD: Final = "a long enough password"

Json = dict[str, Any]


class Page(NamedTuple):
    status: int
    headers: HTTPMessage
    text: str


class Browser:
    """One person's cookies. Redirects are not followed."""

    def __init__(self, url: str, trust: SSLContext | None = None) -> None:
        self.url = url
        self._trust = trust
        self._cached: set[str] = set()
        self.cookies: dict[str, str] = {}

    @property
    def cookie_header(self) -> dict[str, str]:
        return {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}

    def through(self, url: str) -> "Browser":
        """The same person, reaching another of the site's processes."""
        twin = Browser(url)
        twin.cookies = self.cookies
        return twin

    async def fetch(
        self, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None
    ) -> Page:
        """A GET, or with a body a POST."""
        return await asyncio.to_thread(self._fetch, path, body, headers or {})

    async def load(self, path: str) -> None:
        """A page, and those of the static files named in it that are not in the cache."""
        files = set(re.findall(r'"(/static/[^"#]+)', (await self.fetch(path)).text)) - self._cached
        self._cached |= files
        await asyncio.to_thread(self._fetch_together, files)

    async def submit(self, path: str, **fields: str) -> Page:
        if "csrftoken" not in self.cookies:
            await self.fetch("/join/")
        body = urlencode(fields | {"csrfmiddlewaretoken": self.cookies["csrftoken"]}).encode()
        return await self.fetch(path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    async def join(self, code: str, nickname: str) -> None:
        _destination(await self.submit("/join/", code=code, nickname=nickname))

    async def open_room(self, activity: str) -> str:
        """The new room's code."""
        return _destination(await self.submit("/teach/", activity=activity)).split("/")[2]

    async def socket(
        self, code: str, kind: str = "seat", query: str = "", origin: str | None = None
    ) -> ClientConnection:
        return await connect(
            f"ws{self.url.removeprefix('http')}/ws/room/{code}/{kind}/?{query}",
            origin=Origin(self.url if origin is None else origin),
            additional_headers=self.cookie_header,
            proxy=None,
            ssl=self._trust,
            ping_interval=None,
            open_timeout=TIMEOUT_SECONDS,
            close_timeout=1,
        )

    async def watch(self, code: str, kind: str = "seat", query: str = "") -> "Screen":
        """A screen that has had its first frame. Raises `ConnectionError` if it is turned away."""
        screen = Screen(await self.socket(code, kind, query))
        await screen.until(lambda: bool(screen.clock))
        return screen

    async def rewatch(self, code: str, kind: str = "seat") -> "Screen":
        """Keep trying, as a page does once it has lost its socket."""
        async with asyncio.timeout(TIMEOUT_SECONDS):
            while True:
                try:
                    return await self.watch(code, kind)
                except (OSError, InvalidHandshake):
                    await asyncio.sleep(RETRY_SECONDS)

    def _fetch(self, path: str, body: bytes | None, headers: Mapping[str, str]) -> Page:
        with closing(self._connect()) as connection:
            sent = {"Origin": self.url, **self.cookie_header, **headers}
            connection.request("GET" if body is None else "POST", path, body, sent)
            response = connection.getresponse()
            for cookie in response.headers.get_all("Set-Cookie", ()):
                self.cookies |= {name: each.value for name, each in SimpleCookie(cookie).items()}
            return Page(response.status, response.headers, response.read().decode(errors="replace"))

    def _fetch_together(self, paths: Iterable[str]) -> None:
        with closing(self._connect()) as connection:
            for path in paths:
                connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
                if (response := connection.getresponse()).status != 200:
                    raise RuntimeError(f"{path} gave {response.status}.")
                response.read()

    def _connect(self) -> HTTPConnection:
        host = urlsplit(self.url).netloc
        if self._trust:
            return HTTPSConnection(host, timeout=PAGE_TIMEOUT_SECONDS, context=self._trust)
        return HTTPConnection(host, timeout=PAGE_TIMEOUT_SECONDS)


async def first_instructor(server: Server, browser: Browser | None = None) -> Browser:
    browser = browser or Browser(server.url)
    path = urlsplit(server.setup_link or "").path
    _destination(
        await browser.submit(path, username="instructor", password1=PASSWORD, password2=PASSWORD)
    )
    return browser


def _destination(page: Page) -> str:
    if page.status != 302:
        raise RuntimeError(f"The form was not accepted ({page.status}):\n{page.text}")
    return str(page.headers["Location"])


class Screen:
    """What static/js/room/ does: it applies frames, reports them, and matches answers to ids."""

    def __init__(self, socket: ClientConnection) -> None:
        self.socket = socket
        self.clock: Json = {}
        self.regions: dict[str, list[str]] = {}
        self.answers: dict[str | None, Json] = {}
        self.on_frame: Callable[[str], object] = lambda _raw: None
        self.frames = 0
        self._reported = 0
        self._changed = asyncio.Event()
        self._reader = asyncio.create_task(self._read())

    def text(self, region: str) -> str:
        return "\n".join(self.regions.get(region, ()))

    def message(self, do: str, **fields: object) -> Json:
        seen = {"stamp": self.clock["stamp"], "round": self.clock["round"]}
        return {"id": secrets.token_hex(8), **seen, "command": {"do": do, **fields}}

    async def send(self, message: Json) -> Json:
        """The answer. Raises `ConnectionError` if the socket closes first."""
        try:
            await self.socket.send(json.dumps(message))
        except ConnectionClosed as closed:
            raise ConnectionError(self.socket.close_code) from closed
        await self.until(lambda: message["id"] in self.answers)
        return self.answers.pop(message["id"])

    async def do(self, do: str, **fields: object) -> Json:
        return await self.send(self.message(do, **fields))

    async def until(self, condition: Callable[[], object]) -> None:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            while not condition():
                if self._reader.done():
                    self._reader.result()
                    raise ConnectionError(self.socket.close_code)
                self._changed.clear()
                await self._changed.wait()

    async def shows(self, region: str, text: str) -> None:
        await self.until(lambda: text in self.text(region))

    async def closed(self) -> int | None:
        """Waits for the server to close the socket, and gives its code."""
        await self.until(self._reader.done)
        return self.socket.close_code

    async def close(self) -> None:
        await self.socket.close()
        await self._reader

    async def _read(self) -> None:
        try:
            while True:
                raw = await self.socket.recv(decode=True)
                self._apply(json.loads(raw))
                self.on_frame(raw)
                self._changed.set()
                if self.clock["stamp"] - self._reported >= REPORT_MS:
                    self._reported = self.clock["stamp"]
                    await self.socket.send(json.dumps({"stamp": self._reported}))
        except ConnectionClosed:
            pass
        finally:
            self._changed.set()

    def _apply(self, frame: Json) -> None:
        self.frames += 1
        if frame["number"] != self.frames:
            raise RuntimeError(f"Frame {frame['number']} came in place of {self.frames}.")
        self.clock = frame["clock"]
        for name, patch in frame.get("regions", {}).items():
            self.regions[name] = patched(self.regions.get(name, []), patch or [])
        self.answers |= {answer["id"]: answer for answer in frame.get("answers", ())}


def patched(old: list[str], patch: list[Any]) -> list[str]:
    runs = ([item] if isinstance(item, str) else old[item[0] : sum(item)] for item in patch)
    return [line for run in runs for line in run]


async def start_trading(console: Screen, plan: int = 0) -> None:
    number = console.clock["round"] + 1
    await console.do("start_round", plan=plan)
    await console.until(lambda: console.clock["round"] == number)
    await console.do("open_trading")
    await console.shows("status", "data-trading")
