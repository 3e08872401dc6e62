import socket
import sys
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections
from filelock import FileLock, Timeout

from marketlab.accounts import first_instructor
from marketlab.network import claim_port, lan_addresses
from marketlab.rooms.limits import MAX_SOCKET_MESSAGE_BYTES

LOOPBACK = "127.0.0.1"
EVERY_INTERFACE = "0.0.0.0"
# A whole hall scans the QR code at once; Twisted's default queue holds 50 connections.
LISTEN_BACKLOG = 1024


class Command(BaseCommand):
    help = "Prepare the database and serve the site."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 for any")
        parser.add_argument("--lan", action="store_true", help="let other devices connect")

    def handle(self, *args: Any, **options: Any) -> None:
        host = EVERY_INTERFACE if options["lan"] else LOOPBACK
        port = claim_port(host, options["port"])
        try:
            with FileLock(settings.DATA_FOLDER / "server.lock", timeout=0):
                self._serve(host, port)
        except Timeout:
            raise CommandError(
                f"Another MarketLab is using the data folder {settings.DATA_FOLDER}. "
                "Stop it, or set MARKETLAB_DATA to another folder."
            ) from None

    def _serve(self, host: str, port: int) -> None:
        # Importing Daphne installs Twisted's reactor, which no other command wants.
        from daphne.server import Server

        call_command("migrate", interactive=False, verbosity=0)
        call_command("collectstatic", interactive=False, clear=True, verbosity=0)
        here = f"http://{LOOPBACK}:{port}"
        lines = [f"MarketLab is running at {here}/"]
        if host == EVERY_INTERFACE:
            lines += _open_to_the_room(port)
        if first_instructor.is_needed():
            lines.append(
                f"To teach, create your account (works once): {here}{first_instructor.path()}"
            )
        lines += [f"Data is kept in {settings.DATA_FOLDER}", "Press Ctrl+C to stop."]
        connections.close_all()

        # Static files are listed when the application is built, so that waits until now.
        from marketlab.asgi import application

        # Each room works on a thread of its own, and the sockets must not wait 5 ms a time for it.
        sys.setswitchinterval(0.001)

        def announce() -> None:
            self.stdout.write("\n".join(lines))
            self.stdout.flush()

        Server(
            application,
            endpoints=[f"tcp:port={port}:interface={host}:backlog={LISTEN_BACKLOG}"],
            websocket_max_message_size=MAX_SOCKET_MESSAGE_BYTES,
            websocket_max_frame_size=MAX_SOCKET_MESSAGE_BYTES,
            ready_callable=announce,
        ).run()


def _open_to_the_room(port: int) -> list[str]:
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
