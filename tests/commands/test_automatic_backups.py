import sqlite3
from contextlib import closing

import pytest
from django.core.management.base import CommandError

from marketlab.accounts.models import Instructor
from marketlab.courses.models import Course
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities
from marketlab.server.backups import automatic, schedule
from marketlab.web import kept_backups
from tests.rooms.stepped import Stopwatch
from tests.server import finish


@pytest.fixture(autouse=True)
def folder(transactional_db, settings, tmp_path, monkeypatch):
    settings.DATA_FOLDER = tmp_path
    monkeypatch.setattr(kept_backups, "failure", "")
    return tmp_path / "backups"


@pytest.fixture
def room():
    return seating.open_room(shipped_activities()["the-crowd"], Instructor.objects.create_user("i"))


class Site:
    def __init__(self):
        self.clock = Stopwatch()
        self.schedule = schedule.BackupSchedule(self.clock)
        self.rounds_saved()

    def rounds_saved(self, after_seconds=5):
        self.clock.seconds += after_seconds
        finish(self.schedule.back_up_if_due())
        if not (backups := kept_backups.kept()):
            return None
        with closing(sqlite3.connect(backups[0].path)) as database:
            return database.execute("SELECT count(*) FROM rooms_roomround").fetchone()[0]


def end_round(room, plan=None):
    plan = len(room.activity.rounds) - 1 if plan is None else plan
    room.rounds.create(number=room.rounds.count() + 1, plan_index=plan, is_finished=True)


def old_files(folder, *names):
    folder.mkdir()
    for name in names:
        (folder / f"{name}.sqlite3").touch()


def test_the_last_round_brings_a_backup_and_a_rerun_waits_for_the_gap(room):
    site = Site()
    end_round(room, 0)
    assert site.rounds_saved() is None
    end_round(room)
    assert site.rounds_saved() == 2
    end_round(room)
    assert site.rounds_saved() == 2
    end_round(room, 0)
    assert site.rounds_saved(schedule.GAP_SECONDS) == 4


def test_a_class_that_stops_early_is_saved_after_a_while_or_at_the_next_start(room):
    site = Site()
    end_round(room, 0)
    assert site.rounds_saved() is None
    assert site.rounds_saved(schedule.QUIET_SECONDS) == 1
    end_round(room, 1)
    assert Site().rounds_saved() == 2
    assert schedule.BackupSchedule()._due_mark() == ""


def test_a_solo_game_is_no_class():
    end_round(seating.open_solo_room(shipped_activities()["the-crowd"], "visitor", ""))
    assert Site().rounds_saved(schedule.QUIET_SECONDS) is None


def test_a_failure_is_shown_to_instructors_and_tried_again(room, client, monkeypatch, caplog):
    client.force_login(room.instructor)
    end_round(room)
    with monkeypatch.context() as patch:
        patch.setattr(automatic, "SPARE_BYTES", 10**18)
        site = Site()
    assert site.rounds_saved() is None
    assert "The disk needs" in client.get("/teach/").text and "The disk needs" in caplog.text
    assert site.rounds_saved(schedule.GAP_SECONDS) == 1
    assert "backup failed" not in client.get("/teach/").text


def test_the_latest_and_one_a_day_are_kept_and_the_users_own_files(folder):
    days = [f"after-class-2020-01-{day:02}-{hour}0000" for day in range(1, 10) for hour in (10, 15)]
    old_files(folder, *days, "after-class-mine", "before-upgrade-from-3-2019-01-01-000000")
    automatic.after_class("a mark")
    left = [f"{each.made:%d %H}" for each in kept_backups.kept("after-class")[1:]]
    assert left == ["09 15", "09 10", "08 15", "07 15", "06 15", "05 15", "04 15"]
    assert (folder / "after-class-mine.sqlite3").exists() and kept_backups.kept("before-upgrade")


def test_a_migration_that_keeps_failing_pushes_out_no_earlier_backup(folder):
    old_files(folder, *(f"before-upgrade-from-{n}-2020-01-0{n}-000000" for n in (1, 2, 3)))
    for year in (2021, 2022):
        automatic.before_migrating("default", ["a migration"])
        newest = kept_backups.kept()[0]
        newest.path.rename(folder / f"{newest.prefix}-{year}-01-01-000000.sqlite3")
    assert [f"{each.made:%Y %d}" for each in kept_backups.kept()] == [
        "2022 01",
        "2020 03",
        "2020 02",
    ]


def test_a_migration_without_its_backup_needs_consent(folder, settings):
    folder.write_text("in the way")
    with pytest.raises(CommandError, match=r"(?s)could not be backed up.*MARKETLAB_BACKUPS=off"):
        automatic.before_migrating("default", ["a migration"])
    settings.MAKES_BACKUPS = False
    automatic.before_migrating("default", ["a migration"])


def test_deleting_says_what_the_backups_keep(folder, room, client):
    course = Course.objects.create(owner=room.instructor, title="Markets", time_zone="UTC")
    member = course.members.create(name="Student")
    client.force_login(room.instructor)
    pages = [member.get_absolute_url(), f"{course.get_absolute_url()}settings/"]
    assert all("automatic backups" not in client.get(page).text for page in pages)
    old_files(folder, "after-class-2020-01-02-000000", "after-class-2020-03-04-000000")
    assert all("2 kept, the oldest from Jan. 2, 2020" in client.get(page).text for page in pages)
