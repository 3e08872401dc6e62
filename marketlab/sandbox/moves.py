"""Answers one request of a sandbox: a move in time, an action, or a scenario to load.

This runs in a worker process, so what goes in and comes out is plain data.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import msgspec
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from engines.errors import InputError
from engines.messages import Refused
from engines.scenario import write_scenario
from marketlab.kit.actions import NeedsReview, SetupAction
from marketlab.kit.narrator import paragraph
from marketlab.kit.registry import market_named
from marketlab.kit.timeline import Timeline
from marketlab.sandbox import links
from marketlab.sandbox.playhead import Playhead
from marketlab.web.errors import explain
from marketlab.web.forms import error_sentences

OPTION_PREFIX = "show-"
MAX_BEATS = 20_000


class Upload(NamedTuple):
    name: str
    content: bytes


class Request(NamedTuple):
    market: str
    fields: dict[str, list[str]]
    files: dict[str, Upload]

    def field(self, name: str) -> str:
        return self.fields.get(name, [""])[-1]


class Reply(NamedTuple):
    html: str = ""
    problems: tuple[str, ...] = ()
    redirect: str = ""
    target: str = ""
    """The id of the element that `html` fills, if that is not the stage."""


def answer(request: Request) -> Reply:
    try:
        return _answer(request)
    except InputError as error:
        return Reply(problems=(explain(error),))


def scenario_file(state: str) -> bytes:
    return write_scenario(links.unpack(state))


def _answer(request: Request) -> Reply:
    if request.field("action") == "upload":
        return _upload(request)
    state = request.field("state")
    timeline = _timeline(state)
    position = _clamped(request.field("position"), timeline)
    if timeline.scenario.market != request.market:
        return Reply(redirect=links.sandbox_url(timeline.scenario, position))
    if request.field("action"):
        return _act(request, Playhead(state, timeline, position, _options(request)))
    position = _moved(request.field("go"), timeline, position)
    playhead = Playhead(state, timeline, position, _options(request))
    return _draw(playhead, is_new=request.field("go") == "load")


def _moved(go: str, timeline: Timeline, position: int) -> int:
    match go:
        case "back":
            return max(position - 1, 0)
        case "beat":
            return min(position + 1, timeline.length)
        case "turn":
            return timeline.next_settled(position)
        case "end":
            return timeline.length
    return _clamped(go, timeline) if go.isdecimal() else position


def _act(request: Request, playhead: Playhead) -> Reply:
    action = market_named(request.market).sandbox.actions_by_name.get(request.field("action"))
    if action is None:
        return Reply(problems=(_("This sandbox has no such action. Reload the page."),))
    old = playhead.timeline.scenario
    kept = playhead.timeline.steps_until(playhead.position)
    form = action(
        msgspec.structs.replace(old, steps=kept, expect=None),
        MultiValueDict(request.fields),
        {name: SimpleUploadedFile(*upload) for name, upload in request.files.items()},
    )
    if not form.is_valid():
        return Reply(problems=tuple(error_sentences(form)))
    try:
        change = form.change()
    except NeedsReview as review:
        return Reply(review.html, target=f"{action.name}-review")
    state = links.pack(change.scenario)
    timeline = _timeline(state)
    position = timeline.position_after(change.settled_steps)
    plays = position < timeline.length
    if plays:
        position = _moved("beat" if playhead.options.get("slow") else "turn", timeline, position)
    turn = timeline.turn_at(position)
    refusals = [e for e in turn.events if isinstance(e, Refused)] if plays and turn else []
    # Undo is offered when steps are lost. A run with `expect` is a shipped example, so going from
    # one of those to another loses nothing that the learner made.
    is_swap = old.expect is not None and change.scenario.expect is not None
    is_swap |= change.is_retry and (old.expect is not None or len(kept) == len(old.steps))
    replaced = not is_swap and change.scenario.steps[: len(old.steps)] != old.steps
    return _draw(
        Playhead(state, timeline, position, playhead.options),
        is_new=change.scenario.setup != old.setup,
        plays=plays,
        replaced=playhead if replaced else None,
        notice=change.notice,
        refusals=[paragraph([timeline.words.event(e), timeline.words.why(e)]) for e in refusals],
    )


def _upload(request: Request) -> Reply:
    if "file" not in request.files:
        return Reply(problems=(_("Choose a scenario file first."),))
    name, content = request.files["file"]
    try:
        state = links.pack(links.read_within_limits(content))
        timeline = _timeline(state)
    except InputError as error:
        return Reply(problems=(f"{name}: {explain(error)}",))
    if timeline.scenario.market != request.market:
        return Reply(redirect=links.sandbox_url(timeline.scenario, timeline.length))
    return _draw(Playhead(state, timeline, timeline.length, _options(request)), is_new=True)


def _draw(playhead: Playhead, *, is_new: bool, **extra: object) -> Reply:
    context = playhead.context() | extra
    action = market_named(playhead.timeline.scenario.market).sandbox.actions_by_name.get(
        SetupAction.name
    )
    if is_new and action:
        context["setup_form"] = action(playhead.timeline.scenario)
    return Reply(render_to_string("sandbox/reply.html", context))


@lru_cache(maxsize=16)
def _timeline(state: str) -> Timeline:
    scenario = links.unpack(state)
    timeline = market_named(scenario.market).timeline(scenario)
    if timeline.length > MAX_BEATS:
        raise InputError(
            _("A sandbox plays up to %(limit)s moments. Try fewer steps or a shorter wait."),
            limit=f"{MAX_BEATS:,}",
        )
    return timeline


def _clamped(typed: str, timeline: Timeline) -> int:
    is_number = typed.isdecimal() and len(typed) < 10
    return min(int(typed), timeline.length) if is_number else timeline.length


def _options(request: Request) -> Mapping[str, str]:
    return {
        name.removeprefix(OPTION_PREFIX): request.field(name)
        for name in request.fields
        if name.startswith(OPTION_PREFIX)
    }
