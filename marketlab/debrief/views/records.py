"""Replays and downloads of finished rounds."""

from asgiref.sync import sync_to_async
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_http_methods, require_safe

from marketlab.debrief import exports, replay
from marketlab.debrief.digests import with_room
from marketlab.debrief.rounds import Finished, finished_rounds
from marketlab.debrief.views.access import group_count, host_view, page, round_or_404
from marketlab.rooms.models import Room
from marketlab.spreadsheets.writing import download
from marketlab.workers import WorkRefused

MAX_DIGITS = 9


@require_http_methods(["GET", "HEAD", "POST"])
@host_view
async def watch(request: HttpRequest, room: Room, number: int, group: int) -> HttpResponse:
    finished = await round_or_404(room, number, group)
    given = request.POST or request.GET
    position = given.get("position", "")[:MAX_DIGITS]
    move = replay.Move(
        int(position) if position.isdecimal() else 0,
        given.get("go", "")[:MAX_DIGITS],
        request.POST.get("action") == "sandbox",
    )
    if request.method != "POST":
        template = "debrief/replay_player.html"
        player = await with_room(replay.draw, room, finished, group - 1, move, template)
        return await _replay_page(request, room, finished, group, SafeString(player))
    try:
        template = "debrief/replay_reply.html"
        return HttpResponse(await with_room(replay.draw, room, finished, group - 1, move, template))
    except WorkRefused as refusal:
        response = await page(request, "parts/problems.html", {"problems": [str(refusal)]})
        response["HX-Retarget"], response["HX-Trigger"] = "#notices", "sandbox:failed"
        return response


@require_safe
@host_view
async def scenario(request: HttpRequest, room: Room, number: int, group: int) -> HttpResponse:
    finished = await round_or_404(room, number, group)
    content = await with_room(exports.scenario_file, room, finished, group - 1)
    return download(content, f"{room.code}-round-{number}-group-{group}.json")


@require_safe
@host_view
async def tables(
    request: HttpRequest, room: Room, table: str = "", number: int | None = None
) -> HttpResponse:
    """One table as CSV, or all of them as a workbook."""
    if number is None:
        rounds, stem = await sync_to_async(finished_rounds)(room), room.code
    else:
        rounds, stem = [await round_or_404(room, number, 1)], f"{room.code}-round-{number}"
    if not table:
        return download(await with_room(exports.workbook, room, rounds), f"{stem}.xlsx")
    if table not in exports.TABLES:
        raise Http404
    return download(await with_room(exports.table_file, room, rounds, table), f"{stem}-{table}.csv")


@sync_to_async
def _replay_page(
    request: HttpRequest, room: Room, finished: Finished, group: int, player: SafeString
) -> HttpResponse:
    context = {
        "room": room,
        "round": finished,
        "group": group,
        "groups": range(1, group_count(finished) + 1),
        "seats": room.seats.all(),
        "player": player,
    }
    return render(request, "debrief/replay.html", context)
