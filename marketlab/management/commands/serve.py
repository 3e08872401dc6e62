import asyncio
import gc
import os
import sys
import threading
import webbrowser
from contextlib import nullcontext
from ipaddress import IPv4Address
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections
from django.urls import reverse
from filelock import FileLock, Timeout

from marketlab.accounts import first_instructor
from marketlab.courses import remnants
from marketlab.server import capacity, lan
from marketlab.server.housekeeping import keep_house
from marketlab.server.network import LOOPBACK, claim_port
from marketlab.server.preparation import prepare_database, prepare_static_files
from marketlab.server.servers import SERVERS, Listen, require

EVERY_INTERFACE = "0.0.0.0"


class Command(BaseCommand):
    help = "Prepare the database and serve the site."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 for any")
        where = parser.add_mutually_exclusive_group()
        where.add_argument("--lan", action="store_true", help="let other devices connect")
        where.add_argument(
            "--host",
            type=IPv4Address,
            help="the address that a proxy connects to",
        )
        parser.add_argument(
            "--server",
            choices=list(SERVERS),
            default=capacity.default_server(),
            help="default uvicorn on Windows, and daphne elsewhere",
        )
        parser.add_argument("--open", action="store_true", help="open the site in a browser")

    def handle(self, *args: Any, **options: Any) -> None:
        require(options["server"])
        host = str(options["host"] or LOOPBACK)
        port = claim_port(host, options["port"])
        # Without Redis, two processes would keep taking a room from each other.
        only_server = FileLock(settings.DATA_FOLDER / "server.lock", timeout=0)
        try:
            with nullcontext() if settings.REDIS_URL else only_server:
                self._serve(host, port, options)
        except Timeout:
            raise CommandError(
                f"Another MarketLab is using the data folder {settings.DATA_FOLDER}. "
                "Stop it, or set MARKETLAB_DATA to another folder."
            ) from None

    def _serve(self, host: str, port: int, options: dict[str, Any]) -> None:
        prepare_database()
        remnants.clear(is_serving=False)
        prepare_static_files()
        own_address = LOOPBACK if host == EVERY_INTERFACE else host
        settings.ALLOWED_HOSTS.append(own_address)
        here = f"http://{own_address}:{port}"
        site = settings.PUBLIC_URL if settings.IS_BEHIND_PROXY else here
        setup_link = site + first_instructor.path() if first_instructor.is_needed() else ""
        elsewhere = "" if connections["default"].vendor == "sqlite" else "PostgreSQL and "
        connections.close_all()

        # Static files are listed when the application is built, so that waits until now.
        from marketlab.asgi import application

        network = None
        if options["host"] is None:
            remembered = settings.DATA_FOLDER / "network.json"
            network = lan.current = lan.Lan(port, remembered, is_open=options["lan"])
            application = network.noting_visits(application)
        warning = capacity.warning(options["server"], capacity.allow_more_open_files())
        # Each room has a thread, which by default may keep the sockets waiting for 5 ms at a time.
        sys.setswitchinterval(0.001)

        async def accompany(listen: Listen) -> None:
            if network:
                await network.start(listen)
            # The collector would otherwise keep walking loaded code and short-lived frames.
            gc.freeze()
            gc.set_threshold(10_000)
            lines = [
                f"MarketLab is running at {here}/",
                *(for_students(network, here + reverse("ready")) if network else ()),
                setup_link and f"To teach, create your account (works once): {setup_link}",
                warning,
                f"Data is kept in {elsewhere}{settings.DATA_FOLDER}",
                "Press Ctrl+C to stop.",
            ]
            self.stdout.write("\n".join(filter(None, lines)))
            self.stdout.flush()
            if options["open"]:
                _open_browser(setup_link or site + reverse("teach"))
            await asyncio.gather(keep_house(), *([network.follow_changes()] if network else ()))

        SERVERS[options["server"]](application, host, port, accompany)


def for_students(network: lan.Lan, ready_page: str) -> list[str]:
    if network.is_url_given:
        return [f"Students type: {settings.PUBLIC_URL}/join/"]
    if not network.is_open:
        return [f"Only this computer can reach it. To let phones in: {ready_page}"]
    if not network.chosen:
        return ["This computer is on no network, so students cannot reach it until it joins one."]
    former = network.former_url
    return [
        f"Students type: {network.url}/join/",
        *(["  But MarketLab cannot listen on that address."] if network.cannot_listen else ()),
        *([f"  That has changed: the last class used {former}"] if former else ()),
        f"  To try a phone, or choose another address: {ready_page}",
    ]


def _open_browser(address: str) -> None:
    # With no desktop, Python would start a text browser on top of the server's own output.
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ):
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
