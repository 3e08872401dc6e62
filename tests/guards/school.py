"""A served site with something of every kind in it, made through its own pages."""

import base64
import re
from urllib.parse import urlsplit

from marketlab.benchmarks.client import PASSWORD, Browser, first_instructor, start_trading
from marketlab.compare.guides import GUIDES
from marketlab.kit.registry import all_markets
from marketlab.lessons.catalog import shipped
from marketlab.practice.catalog import problem_kinds
from marketlab.rooms.activities import shipped_activities
from tests.guards.forms import Upload, encoded
from tests.guards.malformed import EFFORT
from tests.lessons.samples import SAMPLE
from tests.server import ROOT

ROSTER = b"Name,Student ID,Email\nStudent A,1,a@example.edu\nStudent B,2,b@example.edu\n"
ACTIVITY = (ROOT / "fixtures/activities/opening-bell.json").read_bytes()
SCENARIO = (ROOT / "fixtures/scenarios/arrowhead/jump.json").read_bytes()
DUE = "2099-01-01T10:00"


async def post(browser, address, pairs):
    body, kind = encoded(pairs)
    headers = {"Content-Type": kind, "X-CSRFToken": browser.cookies["csrftoken"]}
    return await browser.fetch(address, body, headers)


async def accepted(browser, address, **fields):
    """Where the form led."""
    page = await post(browser, address, list(fields.items()))
    assert page.status == 302, page.text
    return page.headers["Location"]


async def new_browser(url):
    browser = Browser(url)
    await browser.fetch("/join/")
    return browser


async def new_course(teacher):
    """Its code. It has a roster."""
    course = await accepted(teacher, "/teach/courses/", title="Markets", time_zone="Asia/Tokyo")
    content = base64.urlsafe_b64encode(ROSTER)
    await accepted(teacher, f"{course}students/import/", content=content, **{"import": ""})
    return course.split("/")[-2]


def link_in(page, start):
    return re.search(rf"/{start}/[^\s\"<]+/", page.text)[0]


class School:
    """`addresses` has a working address for every route, and `answers` what forms ask for."""

    @classmethod
    async def on(cls, server):
        self = cls()
        self.server = server
        self.teacher, self.student = await first_instructor(server), await new_browser(server.url)
        self.answers = {"nickname": "Newcomer", "username": "instructor", "password": PASSWORD}
        self.answers |= {"due": DUE, "trader": "me"}
        self.addresses = [
            *self._public(),
            *await self._accounts(),
            *await self._ready(),
            *await self._library(),
            *await self._course(),
            *await self._room(),
        ]
        return self

    def file_for(self, form):
        if form.fields.get("action") == "book":
            return Upload("book.csv", b"Sell,Price,Buy\n300,102,\n,101,200\n")
        kinds = {"/sandbox/": SCENARIO, "/students/": ROSTER, "/lessons/": SAMPLE.encode()}
        return Upload(
            "sound", next((kinds[part] for part in kinds if part in form.address), ACTIVITY)
        )

    def _one(self, query):
        return self.server.rows(query)[0][0]

    def _public(self):
        yield from ("/", "/healthz", "/progress/", "/glossary/", "/timeline/", "/play/")
        yield from ("/lessons/", f"/lessons/{next(iter(shipped()))}/", "/sandbox/", "/compare/")
        # A step for each kind of task; in a long run, for each kind in each lesson.
        tasks = {
            (type(step.task), EFFORT > 1 and slug): (slug, step.id)
            for slug, file in reversed(shipped().items())
            for step in reversed(file.lesson.steps)
            if step.task
        }
        yield from (f"/lessons/{slug}/{step}/" for slug, step in tasks.values())
        yield f"/lessons/{next(iter(shipped()))}/finish/"
        for market in all_markets():
            yield from (f"/sandbox/{market.name}/", f"/sandbox/{market.name}/scenario.json")
        yield f"/compare/experiments/{next(iter(GUIDES))}/"
        yield from (f"/compare/{part}/" for part in ("piece", "report", "run"))
        yield from (
            "/practice/",
            "/practice/worksheet/",
            f"/practice/{next(iter(problem_kinds()))}/1/",
        )
        yield from (f"/practice/{kind}/2/7/" for kind in list(problem_kinds())[:EFFORT])

    async def _accounts(self):
        page = "/teach/colleagues/"
        used, waiting, _spare = [
            link_in(await self.teacher.submit(page), "invitation") for _ in range(3)
        ]
        passwords = {"password1": PASSWORD, "password2": PASSWORD}
        await accepted(await new_browser(self.server.url), used, username="colleague", **passwords)
        colleague = f"{page}{self._one('SELECT max(id) FROM accounts_instructor')}/"
        reset = link_in(await self.teacher.submit(f"{colleague}reset/"), "reset")
        new_password = (await self.student.fetch(reset)).headers["Location"]
        spare = self._one("SELECT max(id) FROM accounts_invitation")
        self.setup = urlsplit(self.server.setup_link).path
        return [
            *("/sign-in/", "/sign-out/", "/teach/account/", self.setup, page, waiting, reset),
            new_password,
            *(f"{colleague}reset/", f"{colleague}access/", f"/teach/invitations/{spare}/withdraw/"),
        ]

    async def _ready(self):
        token = re.search(r"view=(\w+)", (await self.teacher.fetch("/teach/ready/")).text)[1]
        parts = ("", f"status/?view={token}", "qr.svg", "network/")
        return [f"/phone-test/{token}/", *(f"/teach/ready/{part}" for part in parts)]

    async def _library(self):
        file = Upload("activity.json", ACTIVITY)
        saved = urlsplit(await accepted(self.teacher, "/teach/", file=file, **{"import": ""})).path
        file = Upload("lesson.toml", SAMPLE.encode())
        slug = (await accepted(self.teacher, "/teach/lessons/", file=file)).partition("=")[2]
        return [
            *("/teach/", "/teach/lessons/", f"/lessons/{slug}/"),
            *(f"/teach/activities/{name}/" for name in shipped_activities()),
            *(saved + part for part in ("", "activity.json", "delete/")),
            *(f"/teach/lessons/{slug}/{part}" for part in ("", "download/", "delete/")),
        ]

    async def _course(self):
        code = await new_course(self.teacher)
        course, home = f"/teach/courses/{code}/", f"/course/{code}/"
        work = {
            "lesson": {"lessons": next(iter(shipped()))},
            "practice": {
                "title": "Set",
                "kinds": next(iter(problem_kinds())),
                "level": "1",
                "count": "2",
            },
            "solo": {"activity": "informed-flow"},
            "live": {"activity": "opening-bell"},
        }
        for kind, fields in work.items():
            await accepted(self.teacher, f"{course}assign/{kind}/", due=DUE, points="5", **fields)
        member, claim = self.server.rows("SELECT id, claim_code FROM courses_member ORDER BY id")[0]
        await accepted(self.student, home, claim=claim)
        self.answers["assignment"] = str(self._one("SELECT min(id) FROM courses_assignment"))
        problems = link_in(await self.student.fetch(home), "practice/sets")
        assignments = self.server.rows("SELECT id FROM courses_assignment ORDER BY id")
        self.meeting = f"{course}assignments/{assignments[-1][0]}/room/"
        parts = (
            *("", "qr.svg", "settings/", "grades/", "grades.csv", "grades.xlsx", "questions/"),
            *(f"students/{part}" for part in ("", f"{member}/", "import/", "codes/", "codes.csv")),
            *(f"assign/{kind}/" for kind in work),
            *(f"assignments/{pk}/" for (pk,) in assignments),
        )
        own = ["/course/", home, problems, f"{problems}1/", f"{home}play/{assignments[-2][0]}/"]
        return [*own, "/teach/courses/", self.meeting, *(course + part for part in parts)]

    async def _room(self):
        self.answers["code"] = await self.teacher.open_room("the-crowd")  # one that takes newcomers
        await self.student.join(self.answers["code"], "Student")
        code = (await accepted(self.teacher, self.meeting)).split("/")[2]
        await self.student.join(code, "Student")
        console, seat = await self.teacher.watch(code, "console"), await self.student.watch(code)
        await start_trading(console)
        await seat.shows("status", "data-trading")
        assert (await seat.do("order", side="buy", quantity=1, price=137))["ok"]
        assert (await console.do("end_round"))["ok"] and (await console.do("show_debrief"))["ok"]
        await console.close()
        await seat.close()
        parts = (
            *("", "console/", "projector/", "qr.svg", "test-student/", "delete/", "report/1/"),
            *("debrief/", "debrief/slide/1/", "debrief/remote/1/", "results.xlsx", "trades.csv"),
            "debrief/notes/",
            *("rounds/1/results.xlsx", "rounds/1/groups/1/", "rounds/1/groups/1/scenario.json"),
        )
        return [
            *("/join/", "/join/recover/", f"/join/{code}/"),
            *(f"/room/{code}/{part}" for part in parts),
            *(f"/poll/{part}/" for part in (f"room/{code}/seat", "next", "send")),
        ]
