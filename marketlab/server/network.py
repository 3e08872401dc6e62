"""This machine's own addresses and ports. Nothing here contacts another host."""

import errno
import os
import socket
from ipaddress import IPv4Address

import ifaddr
from django.core.management.base import CommandError

_VIRTUAL_ADAPTERS = ("br-", "bridge", "docker", "tun", "utun", "vbox", "veth", "virbr", "vmnet")


def lan_addresses() -> list[str]:
    """IPv4 addresses that other devices may reach, the likeliest first."""
    found = []
    for adapter in ifaddr.get_adapters():
        is_virtual = adapter.nice_name.lower().startswith(_VIRTUAL_ADAPTERS)
        for entry in adapter.ips:
            if isinstance(entry.ip, str) and not (address := IPv4Address(entry.ip)).is_loopback:
                found.append((address.is_link_local, is_virtual, not address.is_private, entry.ip))
    return [address for *_rank, address in sorted(found)]


def claim_port(host: str, port: int) -> int:
    """Check that the server can listen here, and return the port (any free one for 0)."""
    if not 0 <= port <= 65535:
        raise CommandError(f"Port {port} does not exist. Choose one from 1 to 65535.")
    try:
        with socket.create_server((host, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = (
            "is already in use, perhaps by another MarketLab"
            if error.errno == errno.EADDRINUSE
            else f"cannot be used ({os.strerror(error.errno or 0)})"
        )
        other = port + 1 if 1024 <= port < 65535 else 8000
        raise CommandError(
            f"Port {port} {cause}. Choose another: `make run PORT={other}`, "
            f"or `marketlab serve --port {other}`."
        ) from None
