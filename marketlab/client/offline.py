"""Plays a strategy against an activity's robots, at full speed and with no server."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from engines.errors import InputError
from engines.messages import Command, by_tag
from engines.simulation.activity import Activity
from engines.simulation.records import Standing, standings
from engines.simulation.registry import game_for
from engines.simulation.rehearsal import student
from engines.simulation.round import Round
from engines.simulation.views import SeatView, Strategy
from marketlab.client.errors import CannotTrade, check_market
from marketlab.client.wire import write_commands
from marketlab.output import make_output_safe
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.state.commands import read_command


def practise(
    strategy: Strategy,
    activity: str | Activity,
    *,
    market: str | None = None,
    role: str | None = None,
    seed: int = 1,
    every: float = 1.0,
    rounds: int | None = None,
    report: Callable[[str], object] = print,
) -> list[Standing]:
    """The strategy's standing in each round. It is asked about once in `every` seconds."""
    make_output_safe()
    plan = _shipped(activity) if isinstance(activity, str) else activity
    check_market(market, plan.market)
    roles = [each.name for each in plan.student_roles]
    if role is not None and role not in roles:
        raise CannotTrade(f"{plan.name} has no role {role!r}. Its roles are: {', '.join(roles)}.")
    me, results = student(1), []
    for index, round_plan in enumerate(plan.rounds[:rounds]):
        refusals: Counter[str] = Counter()
        playing = Round(plan, index, seed)
        playing.deal({me: role or roles[0]})
        playing.automate(me, _as_a_room_reads(strategy, plan.market, refusals), every)
        playing.advance(playing.length_ms)
        results.append(standing := standings(playing.scores())[me])
        report(f"{round_plan.title}: {describe(standing)}")
        refusals.update(e.refusal.reason for e in playing.entries if e.actor == me and e.refusal)
        for reason, count in refusals.items():
            report(f"  {count} refused: {reason}")
    return results


def describe(standing: Standing) -> str:
    rank, out_of, score = standing
    shares = "1 share" if score.volume == 1 else f"{score.volume:,} shares"
    return f"scored {score.total:,.2f} on {shares}, place {rank} of {out_of}"


def _as_a_room_reads(strategy: Strategy, market: str, refusals: Counter[str]) -> Strategy:
    """Passes commands through a room's parser, so that a malformed one fares the same offline."""
    known = by_tag(kind for kinds in game_for(market).roles.values() for kind in kinds)

    def read(view: SeatView[Any, Any], chance: Random) -> Iterator[Command]:
        for written in write_commands(strategy(view, chance)):
            try:
                yield read_command(json.dumps(written).encode(), known)
            except InputError as error:
                refusals[f"malformed ({error})"] += 1

    return read


def _shipped(name: str) -> Activity:
    shipped = shipped_activities()
    if name not in shipped:
        raise CannotTrade(f"There is no activity {name!r}. Choose from: {', '.join(shipped)}.")
    return shipped[name]
