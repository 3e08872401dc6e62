"""What stands beside a step's text: a picture that plays, several of them, or a table of runs."""

from typing import Any, Final, NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from msgspec.structs import replace

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.kit import story
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import inside
from marketlab.kit.exercises.facts import Facts, viewer_named
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.registry import market_named
from marketlab.lessons.lesson import EntryOrders, Step, Table
from marketlab.lessons.script import run_named
from marketlab.sandbox.links import sandbox_url

MAX_FRAMES: Final = 60


class Frame(NamedTuple):
    picture: SafeString
    caption: story.Line


class Replay(NamedTuple):
    """The frames that one <lesson-player> steps through."""

    title: str
    market: str
    frames: list[Frame]


def still(step: Step, scope: Scope) -> SafeString:
    """The picture while the question is open. Nothing after it reaches the browser."""
    asking = replace(step, show={**step.show, "asking": "on"})
    return _players([_replay(asking, scope.run, scope.position, scope.position)])


def playing(step: Step, scope: Scope, title: str = "") -> SafeString:
    """The run from the question up to `until`. A run that the learner has changed may lack that
    moment, so it plays to its end."""
    run, is_attempt = scope.run, bool(step.task and step.task.changes_the_run)
    start = min(scope.position, run.timeline.length)
    stop = run.timeline.length if is_attempt else _stop(step, run, start)
    return _players([_replay(step, run, start, stop, title)])


def revealed(step: Step, scope: Scope) -> SafeString:
    if step.entry_orders:
        with inside("entry_orders"):
            return _entry_orders(step.entry_orders, scope)
    if step.table:
        with inside("table"):
            return _table(step.table, scope)
    if not step.compare:
        return playing(step, scope)
    replays = []
    with inside("compare"):
        for entry in step.compare:
            run = run_named(scope.runs, entry.run)
            start, title = run.position_of(step.at), prose.phrase(entry.title, scope.about(run))
            replays.append(_replay(step, run, start, _stop(step, run, start), title))
    return _players(replays)


def _stop(step: Step, run: Facts, start: int) -> int:
    with inside("until"):
        stop = start if step.until is None else run.position_of(step.until)
        if not 0 <= stop - start < MAX_FRAMES:
            raise InputError(
                _('this must come after "at", by fewer than %(limit)s frames'), limit=MAX_FRAMES
            )
    return stop


def _replay(step: Step, run: Facts, start: int, stop: int, title: str = "") -> Replay:
    manifest, frames = market_named(run.scenario.market), []
    for position in (*range(start, stop)[: MAX_FRAMES - 1], stop):
        moment = run.timeline.moment(position, viewer_named(step.viewer), step.show)
        frames.append(Frame(manifest.draw(moment), story.caption(moment, manifest.sandbox.is_beat)))
    return Replay(title, manifest.name, frames)


def _players(replays: list[Replay]) -> SafeString:
    return render_to_string("lessons/players.html", {"replays": replays})


def _table(table: Table, scope: Scope) -> SafeString:
    rows = []
    for row in table.rows:
        own = scope.about(run_named(scope.runs, row.run))
        cells = [prose.phrase(column.text, own) for column in table.columns]
        rows.append((prose.phrase(row.title, own), cells))
    columns = [prose.phrase(column.title, scope) for column in table.columns]
    context = {"title": prose.phrase(table.title, scope), "columns": columns, "rows": rows}
    return render_to_string("lessons/table.html", context)


def _entry_orders(orders: EntryOrders, scope: Scope) -> SafeString:
    outcomes: dict[SafeString, list[dict[str, Any]]] = {}
    for run in scope.run.entry_orders(orders.traders):
        order = sorted(orders.traders, key=run.place)
        outcomes.setdefault(prose.phrase(orders.outcome, scope.about(run)), []).append(
            {
                "traders": [(name, run.step(name).get("side", "")) for name in order],
                "url": sandbox_url(run.scenario, min(scope.position, run.timeline.length)),
            }
        )
    context = {
        "title": prose.phrase(orders.title, scope),
        "outcomes": list(outcomes.items()),
        "total": sum(map(len, outcomes.values())),
    }
    return render_to_string("lessons/entry_orders.html", context)
