"""The debrief as a page, and slide by slide on the projector and the console."""

from asgiref.sync import sync_to_async
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from marketlab.debrief import deck
from marketlab.debrief.exports import TABLES
from marketlab.debrief.notes import notes_of
from marketlab.debrief.rounds import finished_rounds
from marketlab.debrief.views.access import arender, group_count, host_view
from marketlab.kit.types import Context
from marketlab.rooms.models import Room


@require_safe
@host_view
async def whole_debrief(request: HttpRequest, room: Room) -> HttpResponse:
    slides = await deck.slides_of(room, shows_names=room.shows_names)
    context = {"slides": slides, "notes": await notes_of(room)} | await _contents(room)
    return await arender(request, "debrief/page.html", context)


@require_safe
@host_view
async def notes(request: HttpRequest, room: Room) -> HttpResponse:
    """For the console. The projector never asks for these."""
    return await arender(request, "debrief/notes.html", {"notes": await notes_of(room)})


@require_safe
@host_view
async def slide(request: HttpRequest, room: Room, step: int, template: str) -> HttpResponse:
    """Each slide takes two steps: its question, and then its answer."""
    slides = await deck.slides_of(room, shows_names=room.shows_names)
    step = min(step, 2 * len(slides) - 1)
    context = {
        "room": room,
        "outline": [(2 * index, slide.title) for index, slide in enumerate(slides)],
        "slide": slides[step // 2] if slides else None,
        "step": step,
        "number": step // 2 + 1,
        "is_revealed": step % 2 == 1,
    }
    return await arender(request, template, context)


@sync_to_async
def _contents(room: Room) -> Context:
    return {
        "room": room,
        "activity": room.activity,
        "rounds": [(each, group_count(each)) for each in finished_rounds(room)],
        "seats": list(room.seats.all()),
        "tables": TABLES,
    }
