"""Stores a small site for later versions to open: `python -m tests.stored.make NAME`.

Add one when a stored format changes. Never make an existing one again.
"""

import json
import lzma
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from marketlab.environment import SITE_VARIABLES

ROUND_SECONDS = 40


def main(name):
    from django.core.management import call_command

    from tests.stored.sites import FOLDER

    if (FOLDER / f"{name}.json").exists():
        sys.exit(f"{name} is already stored.")
    call_command("migrate", verbosity=0)
    record = populate()
    backup = Path(os.environ["MARKETLAB_DATA"], "backup")
    call_command("backup", backup)
    (FOLDER / f"{name}.sqlite3.xz").write_bytes(lzma.compress(backup.read_bytes()))
    (FOLDER / f"{name}.json").write_text(json.dumps(record, ensure_ascii=False, indent=1) + "\n")


def populate():
    from django.conf import settings
    from django.urls import reverse

    from marketlab.accounts.models import Instructor
    from marketlab.activities import library
    from marketlab.benchmarks.client import PASSWORD
    from marketlab.courses.models import Course, Kind
    from marketlab.lessons.models import OwnLesson
    from marketlab.practice.sets import KINDS, ProblemSet, attempts_of
    from marketlab.rooms import seating
    from marketlab.rooms.activities import shipped_activities
    from tests.courses import classes
    from tests.debrief import playing
    from tests.rooms.stepped import INDICATION, SteppedRoom, Stopwatch
    from tests.stored.sites import table

    settings.ALLOWED_HOSTS.append("testserver")
    owner = Instructor.objects.create_superuser("owner", password=PASSWORD)
    client, activities = playing.instructor_client(), shipped_activities()
    rooms = [playing.played_room(name, playing.NICKNAMES[:2])[0] for name in activities]

    running = seating.open_room(activities["the-crowd"], owner)
    stepped = SteppedRoom(running, Stopwatch(), students=1)
    stepped.start(plan=3)
    stepped.run(ROUND_SECONDS)
    assert stepped.students[0].do("pri", **INDICATION)["ok"]

    saved = library.save(owner, activities["opening-bell"], None)
    file = classes.LESSON
    OwnLesson.objects.create(owner=owner, slug="own-stored", title=file.title, data=file.data)
    course = Course.objects.create(owner=owner, title="市場 101", time_zone="Asia/Tokyo")
    lesson = classes.assign_lesson(course)
    problems = ProblemSet(tuple(KINDS)[:2], 1, 2, 7)
    course.assignments.create(
        kind=Kind.PRACTICE,
        title="Practice",
        due=classes.FUTURE,
        series=problems.series,
        problems=problems.as_json(),
    )
    member = classes.listed(course, "=学生 A", "007")
    classes.claim(member)
    classes.finish(member, classes.TASKS[:2], series=lesson.series)
    solved = attempts_of(problems, member.learner)[0]
    classes.finish(member, [solved.task], series=problems.series)

    exports = [reverse("gradebook-csv", args=[course.code])]
    exports += [f"/room/{room.code}/scores.csv" for room in rooms]
    return {
        "tables": {path: table(client.get(path).text) for path in exports},
        "instructors_pages": [
            "/teach/",
            saved.get_absolute_url(),
            "/teach/lessons/own-stored/download/",
            *(f"/room/{room.code}/{page}" for room in rooms for page in ("debrief/", "orders.csv")),
        ],
        "progress_code": member.learner.code,
        "students_pages": [
            classes.home(course),
            "/lessons/own-stored/",
            *(each.work_url for each in course.assignments.all()),
        ],
        "running_room": running.code,
        "recovery_code": running.seats.get().recovery_code,
    }


if __name__ == "__main__":
    with TemporaryDirectory() as data:
        for variable in SITE_VARIABLES:
            os.environ.pop(variable, None)
        os.environ |= {"MARKETLAB_DATA": data, "DJANGO_SETTINGS_MODULE": "marketlab.settings"}
        django.setup()
        main(sys.argv[1])
