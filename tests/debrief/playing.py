"""Rooms whose rounds robots have played, and clients for the people around them."""

from django.test import Client
from msgspec.structs import replace

from engines.simulation.rehearsal import deal_roles, rehearse_round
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
    row = room.rounds.create(number=room.rounds.count() + 1, plan_index=index, is_finished=True)
    journal.append(row, [("", entry) for entry in played.entries])
    room.phase = Phase.RESULTS
    room.save()
    return played


def played_room(*args, **options):
    room = unplayed_room(*args, **options)
    return room, play(room)
