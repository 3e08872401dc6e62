"""Replays and downloads of finished rounds."""

from asgiref.sync import sync_to_async
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_http_methods, require_safe

from marketlab.debrief import exports
from marketlab.debrief.jobs import run_job
from marketlab.debrief.replay import player
from marketlab.debrief.rounds import FinishedRound, finished_rounds
from marketlab.debrief.views.access import arender, group_count, host_view, round_or_404
from marketlab.rooms.models import Room
from marketlab.spreadsheets.writing import download
from marketlab.workers import WorkRefused

MAX_DIGITS = 9


@require_http_methods(["GET", "HEAD", "POST"])
@host_view
async def replay(request: HttpRequest, room: Room, number: int, group: int) -> HttpResponse:
    finished = await round_or_404(room, number, group)
    given = request.POST or request.GET
    position = given.get("position", "")[:MAX_DIGITS]
    move = player.Move(
        int(position) if position.isdecimal() else 0,
        given.get("go", "")[:MAX_DIGITS],
        request.POST.get("action") == "sandbox",
    )
    if request.method != "POST":
        template = "debrief/replay_player.html"
        html = await run_job(player.draw, room, finished, group - 1, move, template)
        return await _replay_page(request, room, finished, group, SafeString(html))
    try:
        template = "debrief/replay_reply.html"
        return HttpResponse(await run_job(player.draw, room, finished, group - 1, move, template))
    except WorkRefused as refusal:
        response = await arender(request, "parts/problems.html", {"problems": [str(refusal)]})
        response["HX-Retarget"], response["HX-Trigger"] = "#notices", "sandbox:failed"
        return response


@require_safe
@host_view
async def scenario(request: HttpRequest, room: Room, number: int, group: int) -> HttpResponse:
    finished = await round_or_404(room, number, group)
    content = await run_job(exports.scenario_file, room, finished, group - 1)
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
        return download(await run_job(exports.workbook, room, rounds), f"{stem}.xlsx")
    if table not in exports.TABLES:
        raise Http404
    return download(await run_job(exports.table_file, room, rounds, table), f"{stem}-{table}.csv")


@sync_to_async
def _replay_page(
    request: HttpRequest, room: Room, finished: FinishedRound, group: int, html: SafeString
) -> HttpResponse:
    context = {
        "room": room,
        "round": finished,
        "group": group,
        "groups": range(1, group_count(finished) + 1),
        "seats": room.seats.all(),
        "player": html,
    }
    return render(request, "debrief/replay.html", context)
