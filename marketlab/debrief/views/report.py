"""A personal report, for its seat and the room's instructor alone."""

from decimal import Decimal

from asgiref.sync import sync_to_async
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import aget_object_or_404
from django.views.decorators.http import require_safe

from engines.simulation.activity import Ranking
from marketlab.debrief import reports
from marketlab.debrief.rounds import finished_rounds
from marketlab.debrief.views.access import arender, own_seat, room_view
from marketlab.kit.registry import live_market
from marketlab.rooms.models import Room
from marketlab.rooms.scores import place_among
from marketlab.rooms.seating import teaches


@require_safe
@room_view
async def report(request: HttpRequest, room: Room, number: int) -> HttpResponse:
    seat = await aget_object_or_404(room.seats, number=number)
    is_instructor = teaches(await request.auser(), room)
    if not is_instructor and (seat.is_removed or seat != await own_seat(request, room)):
        raise Http404
    await sync_to_async(room.check_available)()
    rounds = await sync_to_async(finished_rounds)(room)
    summaries = [
        (finished, summary)
        for finished in rounds
        if (summary := await reports.summary_of(room, finished, seat))
    ]
    counted = [summary.standing.score.total for finished, summary in summaries if finished.counts]
    place = await reports.class_place_of(room, rounds[-1], seat) if counted else None
    context = {
        "room": room,
        "seat": seat,
        "is_instructor": is_instructor,
        "live": live_market(room.activity.market),
        "sections": [await sync_to_async(reports.section)(room, *each) for each in summaries[::-1]],
        "costliest": reports.costliest(summaries),
        "place": place and place_among(*place),
        "by_places": room.activity.ranking is Ranking.PLACES,
        "rounds_counted": len(counted),
        "total": sum(counted, Decimal(0)),
    }
    return await arender(request, "debrief/report.html", context)
