"""Opening a running server to the room. Other loopback addresses are the room and its phones."""

import asyncio
import re
import socket
import sys
from http.client import HTTPConnection

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed, InvalidStatus

from marketlab.benchmarks.client import Browser, first_instructor
from tests.laptop.simulated import set_adapters, simulated_server
from tests.server import awaited

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")

WIFI, CABLE, NEXT_WIFI, PHONE = "127.0.0.2", "127.0.0.4", "127.0.0.5", "127.0.0.3"


class Phone(Browser):
    def __init__(self, host, port):
        super().__init__(f"http://{host}:{port}")
        self.host, self.port = host, port

    def _connect(self):
        return HTTPConnection(self.host, self.port, timeout=30, source_address=(PHONE, 0))

    def open_socket(self, path):
        return connect(
            f"ws://{self.host}:{self.port}{path}",
            origin=self.url,
            additional_headers=self.cookie_header,
            local_addr=(PHONE, 0),
            proxy=None,
        )


def is_listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


async def ready_page_shows(instructor, text):
    async with asyncio.timeout(30):
        while text not in (page := (await instructor.fetch("/teach/ready/")).text):
            await asyncio.sleep(0.2)
    return page


@pytest.mark.parametrize("name", ["daphne", "uvicorn"])
@awaited
async def test_a_running_site_opens_to_the_room_follows_its_address_and_closes(tmp_path, name):
    adapters = {"eth0": CABLE, "wlan0": WIFI}
    with simulated_server(tmp_path, options=("--server", name), adapters=adapters) as server:
        instructor, phone = await first_instructor(server), Phone(WIFI, server.port)
        code = await instructor.open_room("opening-bell")
        console = await instructor.watch(code, "console")
        assert not is_listening(WIFI, server.port)

        await instructor.submit("/teach/ready/network/", access="open")
        assert (
            f"{WIFI}:{server.port}/join" in (await instructor.fetch(f"/room/{code}/console/")).text
        )
        await Browser(phone.url).fetch("/join/")
        page = (await instructor.fetch("/teach/ready/")).text
        assert "Waiting for a phone" in page

        test = re.search(r"/phone-test/\w+/", page)[0]
        assert "can reach MarketLab" in (await phone.fetch(test)).text
        async with phone.open_socket(f"/ws{test}") as echo:
            await echo.send("hello")
            assert await echo.recv() == "heard"
        with pytest.raises(InvalidStatus):
            await phone.open_socket("/ws/phone-test/000000000000/")
        assert "Ready: another device" in (await instructor.fetch("/teach/ready/")).text

        await phone.join(code, "Owl")
        seat = await phone.open_socket(f"/ws/room/{code}/seat/")
        await seat.recv()
        await instructor.submit("/teach/ready/network/", access="close")
        with pytest.raises(ConnectionClosed):
            async with asyncio.timeout(30):
                while True:
                    await seat.recv()
        assert not is_listening(WIFI, server.port)
        assert (await console.do("tell_class", text="Still here"))["ok"]

        await instructor.submit("/teach/ready/network/", access="open")
        assert (await phone.fetch(f"/room/{code}/")).status == 200
        set_adapters(tmp_path, {"wlan0": NEXT_WIFI})
        page = await ready_page_shows(instructor, "has changed since the last class")
        assert f"It was {phone.url} and is now http://{NEXT_WIFI}" in page
        assert "Waiting for a phone" in page
        # The page reads the adapters itself, so it can be a moment ahead of the listeners.
        async with asyncio.timeout(30):
            while is_listening(WIFI, server.port) or not is_listening(NEXT_WIFI, server.port):
                await asyncio.sleep(0.2)
        assert (await Phone(NEXT_WIFI, server.port).fetch("/join/")).status == 200
        await console.close()

    server.options += ("--lan",)
    with server:
        assert f"Students type: http://{NEXT_WIFI}:{server.port}/join/" in server.banner
        assert f"the last class used {phone.url}" in server.banner
    assert server.errors == ""
