"""The figures of docs/teaching/activities/block-desk.md.

Run with: python -m tests.engines.optimark.play.study
"""

from statistics import mean

from engines.optimark.play import robots
from engines.optimark.play.outcomes import Shading, outcome_of
from engines.simulation.rehearsal import deal_roles, rehearse_round, student
from tests.engines.optimark.play.builders import ACTIVITY, DEADLINE, FOUR_CYCLES, ONE_CYCLE


def mean_score(index, strategy, seeds):
    """Of one student among robots, who buys on even seeds and sells on odd ones."""
    me = student(1)
    rounds = (
        rehearse_round(ACTIVITY, index, {me: ("buyer", "seller")[seed % 2]}, seed, {me: strategy})
        for seed in seeds
    )
    return mean(s.total for played in rounds for s in played.scores() if s.trader == me)


def lesson(index, seeds, students=30):
    roles = deal_roles(ACTIVITY, students)
    outcomes = [outcome_of(rehearse_round(ACTIVITY, index, roles, seed)) for seed in seeds]
    desks = [desk for outcome in outcomes for desk in outcome.desks]
    figures = {
        "traded": _traded(desks),
        "earlier cents": 100
        * sum(r.earlier_gain for r in outcomes)
        / sum(r.paired for r in outcomes),
        "classes where earlier gained": sum(outcome.earlier_gain > 0 for outcome in outcomes),
    }
    for shading in Shading:
        if alike := [desk for desk in desks if desk.shading is shading]:
            figures[f"{shading.name} traded"] = _traded(alike)
            for place, name in ((0, "early"), (2, "late")):
                if scores := [desk.score for desk in alike if desk.place == place]:
                    figures[f"{shading.name} {name}"] = mean(scores)
    return figures


def _traded(desks):
    return sum(desk.traded for desk in desks) / sum(desk.order.shares for desk in desks)


if __name__ == "__main__":
    for index in (ONE_CYCLE, FOUR_CYCLES, DEADLINE):
        print(ACTIVITY.rounds[index].title)
        for name, figure in lesson(index, range(50)).items():
            print(f"  {name}: {figure:.2f}")
        for strategy in (robots.sensible, robots.ordinary, robots.careless):
            print(f"  {strategy.__name__}: {mean_score(index, strategy, range(50)):.0f}")
