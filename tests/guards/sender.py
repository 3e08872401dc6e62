"""Sends spoiled requests one at a time, so that each logged error has one request to blame."""

from collections import Counter
from random import Random
from urllib.parse import quote, urlencode, urlsplit

from django.urls import resolve

from marketlab.benchmarks.client import Browser
from marketlab.rooms.urls import poll_urlpatterns
from tests.guards import malformed
from tests.guards.forms import Upload, encoded, forms_in
from tests.guards.malformed import EFFORT, TYPED, some

LONGEST_ADDRESS = 15_000  # Daphne hangs up on one of 16 kB, before the site sees it
COOKIES = ("sessionid", "visitor", "csrftoken", "django_language")
HEADERS = ("Accept-Language", "Content-Type", "Referer", "Origin", "Room-Line", "If-None-Match")
OUTSIDE_FORMS = (
    *("go", "position", "state", "example", "saved", "as", "claim", "code", "next", "language"),
    *("piece", "arm", "run", "runs", "seed", "experiment", "prediction", "key", "_do"),
)
"""Fields that links and scripts send."""


def route_of(address):
    path = urlsplit(address).path
    polls = (str(each.pattern) for each in poll_urlpatterns if each.resolve(path[1:]))
    return next(polls, None) or resolve(path).route


def as_header(value):
    return value[:5000].translate(None, b"\0\r\n").strip().decode("latin-1")


def as_escapes(value):
    return '"' + "".join(f"\\{byte:03o}" for byte in value[:1000].ljust(8, b"a")) + '"'


def with_cookie(person, name, text):
    cookies = person.cookies | {name: text}
    return {"Cookie": "; ".join(f"{name}={each}" for name, each in cookies.items())}


class Sender:
    def __init__(self, school):
        self.school, self.chance = school, Random(EFFORT)
        self.people = [school.student, school.teacher]
        if EFFORT > 1:  # a new visitor each time, whom wrong guesses never hold up
            self.people.insert(0, stranger := Browser(school.server.url))
            stranger.cookies = {"csrftoken": school.student.cookies["csrftoken"]}
        self.logged = len(school.server.errors)
        self.faults, self.statuses = [], Counter()

    async def send(self, person, method, address, pairs=(), body=None, headers=None):
        browser = Browser(person.url)  # a copy, so that signing in lasts one request
        browser.cookies = dict(person.cookies)
        own = {"X-CSRFToken": person.cookies["csrftoken"]}
        if method == "GET":
            address += f"?{urlencode(pairs)}" if pairs else ""
        elif body is None:
            body, own["Content-Type"] = encoded(pairs)
        page = await browser.fetch(address[:LONGEST_ADDRESS], body, own | (headers or {}))
        self.statuses[page.status] += 1
        log = self.school.server.errors[self.logged :]
        self.logged += len(log)
        if page.status >= 500 or log:
            given = [f"{name}={value!r:.60}" for name, value in list(pairs)[:40]]
            request = f"{method} {address:.200} {given} {headers!r:.300}"
            self.faults.append(f"{page.status} for {request}\n{log[-1500:]}")
        return page

    async def find_forms(self):
        """Those on every page, and those that answer a file, such as a roster's preview."""
        found = {}
        for address in self.school.addresses:
            pages = [await self.send(person, "GET", address) for person in self.people]
            assert address == self.school.setup or {p.status for p in pages} != {404}, address
            for page in pages:
                found |= self._forms_on(page, address)
        for form in [each for each in found.values() if "file" in each.fields]:
            page = await self.send(self.school.teacher, "POST", form.address, form.fields.items())
            found = self._forms_on(page, form.address) | found
        return list(found.values())

    def _forms_on(self, page, address):
        found = {}
        for form in forms_in(page.text, address):
            known = self.school.answers | {"file": self.school.file_for(form)}
            form.fields |= {name: known[name] for name in form.fields if name in known}
            if form.method in ("GET", "POST"):
                found[form.address, form.fields.get("action"), *form.fields, *form.buttons] = form
        return found

    async def spoil_address(self, person, address):
        """Its path, its query, and its cookies or another header."""
        chance, parts, fixed = self.chance, address.split("/"), route_of(address).split("/")
        places = [
            (at, each) for at, part in enumerate(parts) if part not in fixed for each in TYPED
        ]
        for at, value in some(chance, places, 1):
            spoiled = "/".join([*parts[:at], quote(value, safe=""), *parts[at + 1 :]])
            await self.send(person, chance.choice(("GET", "POST")), spoiled)
        for value in some(chance, TYPED, 1):
            pairs = [(name, value) for name in chance.sample(OUTSIDE_FORMS, 10)]
            await self.send(person, chance.choice(("GET", "POST")), address, pairs)
        for value in some(chance, TYPED, 1):
            header = {chance.choice(HEADERS): as_header(value)}
            headers = chance.choice((header, self.spoiled_cookie(person, value)))
            body = chance.choice((None, value))
            await self.send(person, "GET" if body is None else "POST", address, (), body, headers)

    def spoiled_cookie(self, person, value):
        text = self.chance.choice((as_escapes, as_header))(value)
        return with_cookie(person, self.chance.choice(COOKIES), text)

    async def spoil_form(self, person, form):
        """One field at a time, so that the rest of the form gets it past the other checks."""
        sound = list(form.fields.items())
        cases = [[*sound, (name, "1")] for name in ("a\0b", "ﷺ", "")] + [sound * 1001]
        for at, (name, value) in enumerate(sound):
            others = sound[:at] + sound[at + 1 :]
            if isinstance(value, Upload):
                for file in some(self.chance, malformed.files(self.chance, value.content), 3):
                    await self.send(person, "POST", form.address, [*others, (name, Upload(*file))])
            misfits = (Upload("field", b"1"), b"9" * 2_000_000) if form.method == "POST" else ()
            cases += [others, [*sound, (name, self.chance.choice(TYPED))], [*sound, sound[at]]]
            cases += [[*others, (name, each)] for each in (*TYPED, *misfits)]
        for pairs in some(self.chance, cases, 1 + len(sound) // 6):
            await self.send(person, form.method, form.address, pairs)
