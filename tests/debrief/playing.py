"""Rooms whose rounds robots have played, and clients for the people around them."""

import csv
import io

from django.test import Client
from msgspec.structs import replace

from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import Round
from marketlab.accounts.models import Instructor
from marketlab.rooms import journal, seating
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.models import Phase
from marketlab.web.visitors import COOKIE, known_visitor

NICKNAMES = ("=1+1", "山田", "<b>Bo</b>", "Dee")


def instructor_client(name="owner"):
    client = Client()
    client.force_login(Instructor.objects.get_or_create(username=name)[0])
    return client


def student_client(number):
    client = Client()
    client.cookies[COOKIE] = f"key-{number}"
    return client


def unplayed_room(name="the-crowd", nicknames=NICKNAMES, *, is_solo=False, **changes):
    owner = None if is_solo else Instructor.objects.get_or_create(username="owner")[0]
    room = seating.open_room(replace(shipped_activities()[name], **changes), owner)
    room.seed = 1
    room.save()
    for number, nickname in enumerate(nicknames, start=1):
        seating.take_seat(room, known_visitor({COOKIE: f"key-{number}"}), nickname)
    return room


def play(room, index=-1, strategies=None):
    index %= len(room.activity.rounds)
    roles = deal_roles(room.activity, room.seats.count())
    played = rehearse_round(room.activity, index, roles, room.seed, strategies)
    return record(room, played)


def dealt(room, index=-1):
    """A round to play step by step, with its role's robot in every seat."""
    playing = Round(room.activity, index % len(room.activity.rounds), room.seed)
    playing.deal(roles := deal_roles(room.activity, room.seats.count()))
    for trader, role in roles.items():
        robot = room.activity.role_named(role).robot
        playing.automate(trader, playing.game_of(trader).strategies[robot])
    return playing


def finish(room, playing, from_console=()):
    playing.advance(playing.length_ms)
    return record(room, PlayedRound(room.activity, playing.index, playing.entries), from_console)


def record(room, played, from_console=()):
    number = room.rounds.count() + 1
    row = room.rounds.create(number=number, plan_index=played.index, is_finished=True)
    journal.append(row, [("id" if each in from_console else "", each) for each in played.entries])
    room.phase = Phase.RESULTS
    room.save()
    return played


def played_room(*args, **options):
    room = unplayed_room(*args, **options)
    return room, play(room)


def slides_of(room):
    slides = instructor_client().get(f"/room/{room.code}/debrief/").context["slides"]
    return {slide.title: slide for slide in slides}


def table(room, name):
    content = instructor_client().get(f"/room/{room.code}/{name}.csv").content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def report(room, number=1):
    return instructor_client().get(f"/room/{room.code}/report/{number}/")
