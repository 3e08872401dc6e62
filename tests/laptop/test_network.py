import pytest

from marketlab.server.network import interfaces

VIRTUAL = [
    "Hyper-V Virtual Ethernet Adapter",
    "VirtualBox Host-Only Ethernet Adapter",
    "VMware Virtual Ethernet Adapter for VMnet8",
    "Cisco AnyConnect Virtual Miniport Adapter for Windows x64",
    "Microsoft Wi-Fi Direct Virtual Adapter #2",
    "TAP-Windows Adapter V9",
    "Tailscale Tunnel",
    "Bluetooth Device (Personal Area Network)",
    "bridge100",
    "docker0",
    "utun4",
    "wg0",
]


@pytest.mark.parametrize("real", ["Intel(R) Wi-Fi 6 AX201 160MHz", "Realtek PCIe GbE", "en0"])
def test_a_real_adapter_comes_before_every_virtual_one(adapters, real):
    adapters |= {name: f"10.0.0.{n + 1}" for n, name in enumerate(VIRTUAL)} | {real: "198.51.100.7"}
    first, *others = interfaces()
    assert (first.adapter, first.is_doubtful) == (real, False)
    assert [each.adapter for each in others if not each.is_doubtful] == []


def test_wifi_comes_before_a_cable_unless_no_network_has_answered_it(adapters):
    adapters |= {"eth0": "10.0.0.5", "wlan0": "192.168.1.20"}
    assert [each.adapter for each in interfaces()] == ["wlan0", "eth0"]
    adapters["wlan0"] = "169.254.3.4"
    assert [each.adapter for each in interfaces()] == ["eth0", "wlan0"]
