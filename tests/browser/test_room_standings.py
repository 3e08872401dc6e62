import sys

import pytest
from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE
from tests.server import ROOT, Server

LAUNCHER = f"""
import os, sys, django
sys.path.insert(0, {str(ROOT)!r})
os.environ["DJANGO_SETTINGS_MODULE"] = "marketlab.settings"
django.setup()
from django.core.management import execute_from_command_line
from engines.simulation.activity import Ranking
from marketlab.rooms.activities import shipped_activities
from tests.rooms.changed import changed, with_levels
for name in shipped_activities():
    activity = changed(name, ranking=Ranking.PLACES, shows_place=True, stand_in_seconds=1)
    shipped_activities()[name] = with_levels(activity)
execute_from_command_line()
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data"), (sys.executable, "-c", LAUNCHER)) as running:
        yield running
        assert running.errors == ""


def test_a_student_who_comes_back_is_told_of_the_stand_in_and_sees_their_place(visit, site):
    console, code = open_room(visit, site, "the-crowd")
    student = join(visit, site, code, "Student A")
    start_round(console)
    console.get_by_role("button", name="5×", exact=True).click()
    student.goto("/join/")
    expect(console.locator("#stood-in")).to_have_text("1 stand-in")
    student.goto(f"/room/{code}/")
    expect(student.locator(".stood-in")).to_contain_text("A robot stood in for you")
    expect(student.locator("#own-place")).to_contain_text(" of ")
    expect(student.locator("#bar-place")).to_be_in_viewport()
    end_round(console)
    expect(student.locator(".result")).to_contain_text("you missed this round")


def test_a_solo_game_leads_on_to_the_next_level(visit, site):
    page = visit("/play/", PHONE, at=site)
    card = page.locator("form:has([value=the-crowd])")
    card.get_by_label("Easy").check()
    card.locator("button").first.click()
    page.get_by_text("Another round").click()
    page.locator(".run .more button").last.click()
    end_round(page)
    expect(page.locator("#verdict")).to_contain_text("Robot ")
    page.get_by_role("button", name="Next level: Normal").click()
    expect(page.locator("[data-region=brief] .badge")).to_have_text("Normal")
