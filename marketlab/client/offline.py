"""Plays a strategy against an activity's robots, at full speed and with no server."""

from collections.abc import Callable

from engines.simulation.activity import Activity
from engines.simulation.records import Standing, standings
from engines.simulation.rehearsal import student
from engines.simulation.round import Round
from engines.simulation.views import Strategy
from marketlab.rooms.activities import shipped_activities


class NoSuchChoice(ValueError):
    """An activity or a role that does not exist."""


def practise(
    strategy: Strategy,
    activity: str | Activity,
    *,
    role: str | None = None,
    seed: int = 1,
    every: float = 1.0,
    report: Callable[[str], object] = print,
) -> list[Standing]:
    """The strategy's standing in each round. It is asked about once in `every` seconds."""
    plan = _shipped(activity) if isinstance(activity, str) else activity
    roles = [each.name for each in plan.student_roles]
    if role is not None and role not in roles:
        raise NoSuchChoice(f"{plan.name} has no role {role!r}. Its roles are: {', '.join(roles)}.")
    me, results = student(1), []
    for index, round_plan in enumerate(plan.rounds):
        playing = Round(plan, index, seed)
        playing.deal({me: role or roles[0]})
        playing.automate(me, strategy, every)
        playing.advance(playing.length_ms)
        results.append(standing := standings(playing.scores())[me])
        report(f"{round_plan.title}: {describe(standing)}")
        refusals = [e.refusal.reason for e in playing.entries if e.actor == me and e.refusal]
        for reason in dict.fromkeys(refusals):
            report(f"  refused {refusals.count(reason)} times: {reason}")
    return results


def describe(standing: Standing) -> str:
    rank, out_of, score = standing
    return f"scored {score.total:,.2f} on {score.volume:,} shares, place {rank} of {out_of}"


def _shipped(name: str) -> Activity:
    shipped = shipped_activities()
    if name not in shipped:
        raise NoSuchChoice(f"There is no activity {name!r}. Choose from: {', '.join(shipped)}.")
    return shipped[name]
