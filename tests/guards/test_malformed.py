"""Malformed input to every route of a running site. None may give a 500 or log an error."""

import asyncio
import json
from collections import Counter
from random import Random
from urllib.parse import quote

import pytest
from django.urls import URLResolver, get_resolver
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed, InvalidHandshake

from marketlab.benchmarks.client import start_trading
from marketlab.benchmarks.workloads import WORKLOADS
from marketlab.kit.exercises.kinds import task_kinds
from marketlab.lessons.catalog import shipped
from marketlab.rooms.limits import COMMANDS_PER_SECOND, MESSAGES_PER_SECOND
from marketlab.rooms.urls import poll_urlpatterns, socket_urlpatterns
from tests.guards import malformed
from tests.guards.commands import hints, vocabulary
from tests.guards.forms import Form
from tests.guards.malformed import EFFORT, TYPED, some
from tests.guards.school import School
from tests.guards.sender import COOKIES, Sender, as_escapes, route_of, with_cookie
from tests.server import Server, awaited, finish

ENDINGS = ("delete", "erase", "remove", "release", "forget", "withdraw", "sign-out", "access")
"""A form with one of these words takes away what other requests need, so it is tried last."""


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def school(request, data_folder):
    variables = {}
    if request.param == "postgres":
        variables["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    for old in data_folder.glob("marketlab.sqlite3*"):
        old.unlink()
    # With its address fixed, no form can open the site to a real network.
    with Server(data_folder, options=("--host", "127.0.0.1"), variables=variables) as server:
        yield finish(School.on(server))


def routes(patterns, start=""):
    for each in patterns:
        route = start + str(each.pattern)
        yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def destructiveness(form):
    words = " ".join([form.address, *form.fields, *form.buttons])
    return "sign-out" in words, "confirm" in form.fields, any(each in words for each in ENDINGS)


def test_every_route_has_an_address_to_try(school):
    wanted = {*routes(get_resolver().url_patterns), *routes(poll_urlpatterns)}
    assert {route_of(address) for address in school.addresses} == wanted
    assert len(socket_urlpatterns) == 3, "Give the new socket to the tests below."


@awaited
async def test_malformed_commands_stop_no_room(school):
    logged = len(school.server.errors)
    answered = await asyncio.gather(*(spoil_room(school, name) for name in WORKLOADS))
    print(sum(answered, Counter()))
    assert school.server.errors[logged:] == ""


async def spoil_room(school, activity):
    chance, reasons = Random(f"{activity} {EFFORT}"), Counter()
    code = await school.teacher.open_room(activity)
    await school.student.join(code, "Student")
    console, seat = await school.teacher.watch(code, "console"), await school.student.watch(code)
    await start_trading(console, WORKLOADS[activity].plan)
    await seat.shows("status", "data-trading")

    async def send(screen, message):
        answer = await screen.send(message)
        if answer.get("reason") == "too_fast":
            await asyncio.sleep(1 / COMMANDS_PER_SECOND)
            return await send(screen, message)
        reasons[answer.get("reason", "accepted")] += 1
        return answer

    async def spoil(screen, kinds):
        for name, kind in list(kinds.items()) * EFFORT:
            message = screen.message(name)
            message["command"] |= malformed.command(chance, kind, hints(activity))
            # The socket takes strict JSON, and answers anything else without an id.
            if is_strict(message):
                await send(screen, message)
            await screen.socket.send(
                json.dumps(
                    malformed.spoiled(
                        chance, message | {"look": {"group": 1, "search": "a"}, "id": "spoiled"}
                    )
                )
            )
            await screen.socket.send(chance.choice(TYPED))
            await asyncio.sleep(3 / MESSAGES_PER_SECOND)

    trading, steering = vocabulary(activity)
    await asyncio.gather(spoil(seat, trading), spoil(console, steering))
    assert (await send(console, console.message("tell_class", text="Still here")))["ok"]
    assert reasons["malformed"] and "room_halted" not in reasons
    await asyncio.gather(seat.close(), console.close())
    return reasons


def is_strict(message):
    try:
        json.dumps(message, allow_nan=False, ensure_ascii=False).encode()
    except ValueError:
        return False
    return True


@awaited
async def test_malformed_handshakes_log_no_error(school):
    sender, code = Sender(school), school.answers["code"]
    for value in some(sender.chance, TYPED, 8):
        text = quote(value[:5000], safe="")
        paths = (f"room/{text}/seat/", f"room/{code}/seat/?as={text}&language={text}", "api/v1/")
        for person in sender.people:
            for path in paths:
                headers = sender.spoiled_cookie(person, value) | {"Authorization": f"Bearer {text}"}
                address = f"ws{person.url.removeprefix('http')}/ws/{path}"
                try:
                    async with connect(
                        address, origin=person.url, additional_headers=headers, proxy=None
                    ) as socket:
                        await socket.recv()
                except ConnectionClosed as closed:
                    assert closed.rcvd and closed.rcvd.code >= 4000, (path, headers)
                except InvalidHandshake as refusal:
                    assert "HTTP 5" not in str(refusal), (path, headers)
    assert school.server.errors[sender.logged :] == ""


@awaited
async def test_nul_in_a_cookie_or_in_the_name_of_a_field_never_reaches_the_database(school):
    sender, student = Sender(school), school.student
    for name in COOKIES:
        for address in ("/teach/", f"/poll/room/{school.answers['code']}/seat/"):
            headers = with_cookie(student, name, as_escapes(b"\0"))
            await sender.send(student, "POST", address, headers=headers)
    slug, step = next(
        (slug, step.id)
        for slug, file in shipped().items()
        for step in file.lesson.steps
        if type(step.task) is task_kinds()["number"]
    )
    answer = [("answer", "7"), ("a\0b", "1")]
    page = await sender.send(school.teacher, "POST", f"/lessons/{slug}/{step}/", answer)
    assert sender.faults == [] and page.status == 302


@awaited
async def test_malformed_requests_give_no_server_error(school):
    """This comes last, because it ends by deleting things."""
    sender = Sender(school)
    forms = [each for each in await sender.find_forms() if each.fields]
    assert {"nickname", "file", "content", "state"} <= {n for f in forms for n in f.fields}
    # A short run takes one address a route, and gives each of the sandboxes' many forms to one
    # person, since they read no cookie.
    one_each = {route_of(address): address for address in school.addresses}.values()
    bare = [Form("POST", address) for address in (school.addresses if EFFORT > 1 else one_each)]
    for form in sorted([*forms, *bare], key=destructiveness):
        is_anyones = form.fields and form.address.startswith("/sandbox/")
        for person in some(sender.chance, sender.people, 1) if is_anyones else sender.people:
            if form.fields:
                await sender.spoil_form(person, form)
            else:
                await sender.spoil_address(person, form.address)
    print(f"{len(forms)} forms, {sender.statuses.total()} requests: {sender.statuses}")
    assert not sender.faults, "\n\n".join(sender.faults)
