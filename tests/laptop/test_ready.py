"""The "Ready for class?" page, on a server that only pretends to listen."""

import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
from asgiref.sync import async_to_sync
from django.test import Client
from django.utils import timezone

from marketlab.accounts.models import Instructor
from marketlab.management.commands.serve import for_students
from marketlab.server import lan
from marketlab.server.servers import Listener

pytestmark = pytest.mark.django_db

PAGE, CHANGE = "/teach/ready/", "/teach/ready/network/"
WIFI, CABLE, PHONE = "127.0.0.2", "127.0.0.4", "127.0.0.3"


@pytest.fixture
def listening():
    return {}


@pytest.fixture
def start(adapters, listening, settings, monkeypatch, tmp_path):
    adapters |= {"wlan0": WIFI, "eth0": CABLE}
    settings.ALLOWED_HOSTS, settings.PUBLIC_URL = ["127.0.0.1"], ""

    async def listen(address):
        if address.endswith(".99"):
            raise OSError("not connected")
        listening[address] = SimpleNamespace(fileno=lambda: 3)
        return Listener(listening[address], lambda: listening.pop(address))

    def starting(*, is_open=False, url=""):
        settings.PUBLIC_URL = url
        monkeypatch.setattr(lan, "current", lan.Lan(8000, tmp_path / "n.json", is_open=is_open))
        async_to_sync(lan.current.start)(listen)
        return lan.current

    return starting


def browser(address="127.0.0.1", user=None):
    client = Client(REMOTE_ADDR=address, SERVER_NAME="127.0.0.1")
    if user:
        client.force_login(user)
    return client


@pytest.fixture
def owner():
    return Instructor.objects.create_superuser("owner")


@pytest.fixture
def laptop(owner):
    return browser(user=owner)


def link_on(laptop):
    return re.search(r"/phone-test/\w+/", laptop.get(PAGE).text)[0]


def test_opening_gives_students_the_address_and_closing_takes_it_back(
    start, laptop, listening, settings
):
    start()
    assert "Phones cannot connect yet" in laptop.get(PAGE).text and not listening
    laptop.post(CHANGE, {"access": "open"})
    assert set(listening) == {WIFI, CABLE} <= set(settings.ALLOWED_HOSTS)
    assert f"http://{WIFI}:8000" == settings.PUBLIC_URL
    laptop.post(CHANGE, {"access": "close"})
    assert (listening, settings.PUBLIC_URL, settings.ALLOWED_HOSTS) == ({}, "", ["127.0.0.1"])


def test_only_the_administrator_at_the_computer_may_change_anything(start, owner):
    network = start(is_open=True)
    colleague = browser(user=Instructor.objects.create_user("colleague"))
    for client, status in ((colleague, 403), (browser(PHONE, owner), 403), (browser(), 302)):
        assert "Close to the room" not in client.get(PAGE).text
        for change in ({"access": "close"}, {"address": CABLE}):
            assert client.post(CHANGE, change).status_code == status
    assert network.is_open and network.chosen.address == WIFI


def test_a_choice_is_remembered_and_follows_its_adapter(start, laptop, adapters):
    start(is_open=True)
    laptop.post(CHANGE, {"address": CABLE})
    assert start().chosen.address == CABLE
    adapters["eth0"] = "127.0.0.6"
    assert start().chosen.address == "127.0.0.6"
    del adapters["eth0"]
    assert start().chosen.address == WIFI


def test_an_address_that_is_not_this_computers_is_refused(start, laptop):
    network = start(is_open=True)
    assert "no longer has that address" in laptop.post(CHANGE, {"address": PHONE}).text
    assert network.chosen.address == WIFI


def test_a_damaged_note_of_the_choice_is_ignored(start, tmp_path):
    (tmp_path / "n.json").write_text('{"address": ')
    assert start().chosen.address == WIFI


def test_an_address_that_cannot_be_used_is_the_last_resort(start, laptop, adapters):
    adapters["wlan0"] = "127.0.0.99"
    assert start(is_open=True).chosen.address == CABLE
    del adapters["eth0"]
    start(is_open=True)
    assert "cannot use this address" in laptop.get(PAGE).text


def test_a_new_adapter_does_not_change_an_address_that_phones_are_using(start, adapters):
    del adapters["wlan0"]
    network = start(is_open=True)
    network.reached, adapters["wlan0"] = timezone.now(), WIFI
    async_to_sync(network.refresh)()
    assert network.chosen.address == CABLE


def test_a_listening_socket_that_the_event_loop_closed_is_opened_again(start, listening):
    network = start(is_open=True)
    listening[WIFI].fileno = lambda: -1
    async_to_sync(network.refresh)()
    assert listening[WIFI].fileno() == 3


def test_a_computer_on_no_network_is_told_so(start, laptop, adapters):
    start()
    adapters.clear()
    assert "on no network" in laptop.get(PAGE).text
    assert "on no network" in for_students(start(is_open=True), PAGE)[0]


@pytest.mark.parametrize(("result", "words"), [("yes", "got through"), ("no", "did not get")])
def test_only_another_device_turns_it_green(start, laptop, result, words):
    start(is_open=True)
    link = link_on(laptop)
    assert "proves nothing" in browser(WIFI).get(link).text
    assert "Waiting for a phone" in laptop.get(PAGE).text
    browser(PHONE).get(link)
    assert "not tested yet" in laptop.get(PAGE).text
    browser(PHONE).post(link, {"websockets": result})
    assert f"Websockets {words}" in laptop.get(PAGE).text
    laptop.post(CHANGE, {"address": CABLE})
    assert "Waiting for a phone" in laptop.get(PAGE).text


def test_an_old_visit_proves_nothing_and_a_long_wait_brings_help(start, laptop, monkeypatch):
    start(is_open=True).reached = now = timezone.now()
    assert "Ready: another device" in laptop.get(PAGE).text
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(minutes=31))
    page = laptop.get(PAGE).text
    assert "data-needs-help" in page and "firewall" in page


def test_the_page_is_told_to_reload_when_more_than_the_verdict_changes(start, laptop, adapters):
    start()
    source = re.search(r'data-source="([^"]+)', laptop.get(PAGE).text)[1]
    assert laptop.get(source).status_code == 200
    assert browser().get(source).status_code == 205
    adapters["wlan0"] = "127.0.0.6"
    assert laptop.get(source).status_code == 205


def test_behind_a_proxy_a_phone_can_be_tried_but_nothing_changed(start, laptop, settings):
    start(url="https://markets.example.edu")
    page, link = laptop.get(PAGE).text, link_on(laptop)
    assert f"https://markets.example.edu{link}" in page and "address is fixed" in page
    assert WIFI not in page and "Python" not in page
    assert laptop.post(CHANGE, {"access": "open"}).status_code == 403
    assert settings.PUBLIC_URL == "https://markets.example.edu"
    assert "proves nothing" in laptop.get(link).text
    browser().get(link)
    assert "Ready: another device" in laptop.get(PAGE).text
    colleague = browser(user=Instructor.objects.create_user("colleague"))
    assert "Waiting for a phone" in colleague.get(PAGE).text


def test_a_test_that_was_never_offered_is_not_found(start):
    start(is_open=True)
    assert browser(PHONE).get("/phone-test/000000000000/").status_code == 404


def test_the_consoles_warning_leads_here_and_back(start, laptop):
    start()
    console = laptop.post("/teach/", {"activity": "opening-bell"}, follow=True)
    link = re.search(r'href="(/teach/ready/\?room=\w+)"', console.text)[1]
    assert f'href="{console.request["PATH_INFO"]}"' in laptop.get(link).text
    assert f'href="{PAGE}"' in laptop.get("/teach/").text
