"""Requests at the same moment on PostgreSQL, whose transactions do not wait for each other."""

import asyncio
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from marketlab.accounts.invitations import MAX_WAITING
from marketlab.activities.library import MAX_SAVED
from marketlab.benchmarks.client import PASSWORD
from marketlab.courses.limits import MAX_COURSES
from marketlab.lessons.views.uploads import MAX_LESSONS
from marketlab.rooms.limits import MAX_ROOMS_PER_INSTRUCTOR, SOLO_ROOMS_PER_VISITOR
from tests.guards.forms import Upload
from tests.guards.school import ACTIVITY, accepted, link_in, new_browser, new_course, post
from tests.lessons.samples import SAMPLE
from tests.server import Server, awaited, finish

CROWD = 8
PASSWORDS = {"password1": PASSWORD, "password2": PASSWORD}


async def together(requests):
    """The count of each status."""
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(2 * CROWD))
    sent = (post(who, address, list(fields.items())) for who, address, fields in requests)
    return Counter(page.status for page in await asyncio.gather(*sent))


async def crowd(server):
    return [await new_browser(server.url) for _ in range(CROWD)]


async def race_to_be_first(server):
    people, link = await crowd(server), urlsplit(server.setup_link).path
    # Opens the pool's connections, which would otherwise come one at a time.
    await together((who, "/progress/", {"code": "none"}) for who in people)
    statuses = await together(
        (who, link, PASSWORDS | {"username": f"first{at}"}) for at, who in enumerate(people)
    )
    teacher = next(who for who in people if "sessionid" in who.cookies)
    return SimpleNamespace(server=server, teacher=teacher, first_statuses=statuses)


@pytest.fixture(scope="module")
def running(postgres, data_folder):
    with Server(data_folder, variables={"DATABASE_URL": postgres.new_database()}) as server:
        yield finish(race_to_be_first(server))


@pytest.fixture
def site(running):
    logged = len(running.server.errors)
    yield running
    assert running.server.errors[logged:] == ""


def count(site, rows):
    return site.server.rows(f"SELECT count(*) FROM {rows}")[0][0]


def test_the_first_link_makes_one_administrator(site):
    assert site.first_statuses == {302: 1, 404: CROWD - 1}
    assert count(site, "accounts_instructor WHERE is_superuser") == 1


@awaited
async def test_an_invitation_and_a_username_each_go_to_one_person(site):
    pages = [await site.teacher.submit("/teach/colleagues/") for _ in range(CROWD + 1)]
    shared, *links = [link_in(page, "invitation") for page in pages]
    people = enumerate(await crowd(site.server))
    sent = ((who, shared, PASSWORDS | {"username": f"invited{at}"}) for at, who in people)
    assert await together(sent) == {302: 1, 404: CROWD - 1}
    people = zip(await crowd(site.server), links, strict=True)
    sent = ((who, link, PASSWORDS | {"username": "same"}) for who, link in people)
    assert await together(sent) == {302: 1, 200: CROWD - 1}


@awaited
async def test_a_name_and_a_claim_code_each_go_to_one_student(site):
    open_course = await accepted(site.teacher, "/teach/courses/", title="Open", time_zone="UTC")
    home = open_course.replace("/teach/courses/", "/course/")
    sent = ((who, home, {"name": "One name"}) for who in await crowd(site.server))
    assert await together(sent) == {302: 1, 200: CROWD - 1}
    sent = [(who, home, {"name": f"Own {at}"}) for at, who in enumerate(await crowd(site.server))]
    assert await together(sent * 2) == {302: 2 * CROWD}
    assert count(site, "courses_member WHERE name LIKE 'Own %'") == CROWD

    code = await new_course(site.teacher)
    claim = site.server.rows("SELECT claim_code FROM courses_member ORDER BY id DESC")[0][0]
    sent = ((who, f"/course/{code}/", {"claim": claim}) for who in await crowd(site.server))
    assert await together(sent) == {302: 1, 200: CROWD - 1}

    student = {"add": "", "name": "Added", "student_id": "77"}
    sent = [(site.teacher, f"/teach/courses/{code}/students/", student)] * CROWD
    assert await together(sent) == {302: 1, 200: CROWD - 1}


@awaited
async def test_browsers_that_take_each_others_progress_codes_keep_their_progress(site):
    people = await crowd(site.server)
    for who in people:
        await accepted(who, "/practice/limits/1/7/", answer="1")
    newest = site.server.rows(f"SELECT id, code FROM lessons_learner ORDER BY -id LIMIT {CROWD}")
    await together(
        (who, "/progress/", {"code": code}) for who, (_pk, code) in zip(people, newest, strict=True)
    )
    assert count(site, f"lessons_device WHERE learner_id >= {newest[-1][0]}") == CROWD
    assert count(site, f"lessons_learner WHERE id >= {newest[-1][0]}") == CROWD // 2


@awaited
async def test_a_browser_that_recovers_several_seats_holds_one(site):
    code, people = await site.teacher.open_room("the-crowd"), await crowd(site.server)
    for at, who in enumerate(people):
        await who.join(code, f"Seat {at}")
    seats = "rooms_seat WHERE nickname LIKE 'Seat %'"
    who = await new_browser(site.server.url)
    codes = site.server.rows(f"SELECT recovery_code FROM {seats}")
    await together((who, "/join/recover/", {"code": code, "recovery_code": c}) for (c,) in codes)
    assert count(site, f"{seats} AND visitor != ''") == 1


@awaited
async def test_a_visitor_keeps_no_more_solo_rooms_than_the_limit(site):
    sent = [(await new_browser(site.server.url), "/play/", {"activity": "the-crowd"})] * 2 * CROWD
    assert await together(sent) == {302: 2 * CROWD}
    assert count(site, "rooms_room WHERE instructor_id IS NULL") == SOLO_ROOMS_PER_VISITOR


LIMITED = {
    "accounts_invitation": (MAX_WAITING, "/teach/colleagues/", {}),
    "courses_course": (MAX_COURSES, "/teach/courses/", {"title": "T", "time_zone": "UTC"}),
    "activities_savedactivity": (
        MAX_SAVED,
        "/teach/",
        {"import": "", "file": Upload("a", ACTIVITY)},
    ),
    "lessons_ownlesson": (MAX_LESSONS, "/teach/lessons/", {"file": Upload("a", SAMPLE.encode())}),
    "rooms_room": (MAX_ROOMS_PER_INSTRUCTOR, "/teach/", {"activity": "the-crowd"}),
}


@pytest.mark.parametrize("table", LIMITED)
@awaited
async def test_the_last_place_under_a_limit_is_given_once(site, table):
    limit, address, fields = LIMITED[table]
    owned = f"{table} WHERE instructor_id IS NOT NULL" if table == "rooms_room" else table
    await together([(site.teacher, address, fields)])
    # Copies of the newest row, with new values in whichever unique columns it has.
    site.server.rows(f"""
        INSERT INTO {table} SELECT (jsonb_populate_record(newest, jsonb_build_object(
            'id', 1000 + n, 'code', n, 'slug', n, 'token_hash', n))).*
        FROM (SELECT t AS newest FROM {table} t ORDER BY id DESC LIMIT 1) one,
            generate_series(1, {limit - 1 - count(site, owned)}) n RETURNING id""")
    await together([(site.teacher, address, fields)] * CROWD)
    assert count(site, owned) == limit
