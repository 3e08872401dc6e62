"""The "Ready for class?" page, with a phone whose connections come from another address."""

import select
import socket
import socketserver
import sys
import threading
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import expect

from marketlab.benchmarks.client import first_instructor
from tests.laptop.simulated import simulated_server
from tests.server import finish

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")

WIFI, VIRTUAL, PHONE = "127.0.0.2", "127.0.0.4", "127.0.0.3"
ADAPTERS = {"Hyper-V Virtual Ethernet Adapter": VIRTUAL, "Intel(R) Wi-Fi 6 AX201 160MHz": WIFI}


@contextmanager
def relay_from_phone(port):
    """A browser cannot choose its own address, so this passes its connections on from one."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection((WIFI, port), 30, (PHONE, 0)) as site:
                other = {site: self.request, self.request: site}
                while ready := select.select(list(other), [], [], 30)[0]:
                    if not (data := ready[0].recv(65536)):
                        return
                    other[ready[0]].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{relay.server_address[1]}"
        relay.shutdown()


def test_it_turns_green_when_a_phone_arrives_and_tells_of_websockets(browser, tmp_path):
    with (
        simulated_server(tmp_path, adapters=ADAPTERS) as server,
        relay_from_phone(server.port) as phones_way,
        browser.new_context(viewport={"width": 1366, "height": 680}) as laptop,
        browser.new_context(viewport={"width": 390, "height": 664}) as handset,
    ):
        cookies = finish(first_instructor(server)).cookies
        laptop.add_cookies([{"name": n, "value": v, "url": server.url} for n, v in cookies.items()])
        page, phone = laptop.new_page(), handset.new_page()
        page.goto(f"{server.url}/teach/")
        page.get_by_role("link", name="Ready for class?").click()
        page.get_by_role("button", name="Open to the room").click()
        verdict = page.locator("#verdict")
        expect(verdict).to_contain_text("Waiting for a phone")
        link = page.locator("#test-link").inner_text()
        site = f"http://{WIFI}:{server.port}"
        assert link.startswith(site)

        phone.goto(link.replace(site, phones_way))
        expect(phone.get_by_text("Websockets got through")).to_be_visible()
        expect(verdict.locator(".good")).to_contain_text("Websockets got through")

        phone.route_web_socket("**/ws/**", lambda _swallowed: None)
        phone.reload()
        expect(phone.get_by_text("Websockets did not get through")).to_be_visible()
        expect(verdict).to_contain_text("Websockets did not get through")

        page.get_by_role("button", name="Use this one").click()
        expect(page.locator(".ready-address")).to_contain_text(VIRTUAL)
        expect(verdict).to_contain_text("Waiting for a phone")
        page.get_by_role("button", name="Close to the room").click()
        expect(verdict).to_contain_text("Phones cannot connect yet")
    assert server.errors == ""
