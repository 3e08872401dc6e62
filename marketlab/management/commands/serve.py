import gc
import socket
import sys
from contextlib import nullcontext
from ipaddress import IPv4Address
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections
from filelock import FileLock, Timeout

from marketlab.accounts import first_instructor
from marketlab.server.network import claim_port, lan_addresses
from marketlab.server.preparation import prepare_database, prepare_static_files
from marketlab.server.servers import SERVERS, allow_more_open_files

LOOPBACK = "127.0.0.1"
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
            default=LOOPBACK,
            help="the address that a proxy connects to",
        )
        parser.add_argument("--server", choices=list(SERVERS), default="daphne")

    def handle(self, *args: Any, **options: Any) -> None:
        host = EVERY_INTERFACE if options["lan"] else str(options["host"])
        port = claim_port(host, options["port"])
        # Without Redis, two processes would keep taking a room from each other.
        only_server = FileLock(settings.DATA_FOLDER / "server.lock", timeout=0)
        try:
            with nullcontext() if settings.REDIS_URL else only_server:
                self._serve(host, port, options["server"], options["lan"])
        except Timeout:
            raise CommandError(
                f"Another MarketLab is using the data folder {settings.DATA_FOLDER}. "
                "Stop it, or set MARKETLAB_DATA to another folder."
            ) from None

    def _serve(self, host: str, port: int, server: str, is_on_lan: bool) -> None:
        prepare_database()
        prepare_static_files()
        own_address = LOOPBACK if host == EVERY_INTERFACE else host
        settings.ALLOWED_HOSTS.append(own_address)
        here = f"http://{own_address}:{port}"
        lines = [f"MarketLab is running at {here}/"]
        if is_on_lan:
            lines += _open_to_the_network(port)
        if first_instructor.is_needed():
            link = (
                settings.PUBLIC_URL if settings.IS_BEHIND_PROXY else here
            ) + first_instructor.path()
            lines.append(f"To teach, create your account (works once): {link}")
        elsewhere = "" if connections["default"].vendor == "sqlite" else "PostgreSQL and "
        lines += [f"Data is kept in {elsewhere}{settings.DATA_FOLDER}", "Press Ctrl+C to stop."]
        connections.close_all()

        # Static files are listed when the application is built, so that waits until now.
        from marketlab.asgi import application

        allow_more_open_files()
        # Each room has a thread, which by default may keep the sockets waiting for 5 ms at a time.
        sys.setswitchinterval(0.001)

        def announce() -> None:
            # The collector would otherwise keep walking loaded code and short-lived frames.
            gc.freeze()
            gc.set_threshold(10_000)
            self.stdout.write("\n".join(lines))
            self.stdout.flush()

        SERVERS[server](application, host, port, announce)


def _open_to_the_network(port: int) -> list[str]:
    addresses = lan_addresses()
    name = socket.gethostname().lower()
    settings.ALLOWED_HOSTS += [*addresses, name, f"{name}.local"]
    if not (addresses or settings.PUBLIC_URL):
        return ["This computer is on no network, so students cannot reach it. Connect and restart."]
    settings.PUBLIC_URL = settings.PUBLIC_URL or f"http://{addresses[0]}:{port}"
    return [
        f"Students type: {settings.PUBLIC_URL}/join/",
        *(f"  or, on another network: http://{other}:{port}/join/" for other in addresses[1:]),
    ]
