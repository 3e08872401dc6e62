"""This machine's own addresses and ports. Nothing here contacts another host."""

import errno
import os
import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import Final

import ifaddr
from django.core.management.base import CommandError

LOOPBACK: Final = "127.0.0.1"

# Linux and macOS give a device's name, and Windows its maker's description.
_VIRTUAL: Final = re.compile(
    r"^(?:br-|bridge|cni|cscotun|docker|feth|gpd|ipsec|lx[cd]br|podman|ppp|tap|u?tun|vbox|veth"
    r"|virbr|vmnet|vnic|wg|zt)"
    r"|anyconnect|bluetooth|cloudflare|forti|hamachi|hyper-v|juniper|loopback|nordlynx|pangp"
    r"|parallels|sonicwall|tailscale|tunnel|virtual|vmware|vpn|wintun|wireguard|zerotier|zscaler",
    re.IGNORECASE,
)
_WIRELESS: Final = re.compile(r"^wl|^en0$|wi-?fi|wireless|wlan|802\.11", re.IGNORECASE)


@dataclass(frozen=True)
class Interface:
    """An IPv4 address of this machine, and the name of the adapter that has it."""

    address: str
    adapter: str

    @property
    def is_virtual(self) -> bool:
        return bool(_VIRTUAL.search(self.adapter))

    @property
    def is_self_assigned(self) -> bool:
        """An adapter gives itself such an address when no network has answered it."""
        return IPv4Address(self.address).is_link_local

    @property
    def is_doubtful(self) -> bool:
        return self.is_virtual or self.is_self_assigned


def interfaces() -> list[Interface]:
    """Those that other devices may reach, the likeliest first."""
    found: dict[str, Interface] = {}
    for adapter in ifaddr.get_adapters():
        addresses = [entry.ip for entry in adapter.ips if isinstance(entry.ip, str)]
        if LOOPBACK not in addresses:
            found |= {each: Interface(each, adapter.nice_name) for each in addresses}
    found.pop("0.0.0.0", None)
    return sorted(found.values(), key=_rank)


def _rank(interface: Interface) -> tuple[bool, bool, bool, bool, str]:
    return (
        interface.is_self_assigned,
        interface.is_virtual,
        not _WIRELESS.search(interface.adapter),
        not IPv4Address(interface.address).is_private,
        interface.address,
    )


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
        remedy = (
            f"`make run PORT={other}`" if "MAKELEVEL" in os.environ else f"add `--port {other}`"
        )
        raise CommandError(f"Port {port} {cause}. Choose another: {remedy}.") from None
