"""Measures both activities over many seeds: python -m tests.engines.arrowhead.play.study 50"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean

from engines.arrowhead.play import GAME
from engines.arrowhead.play.outcomes import fills_of, gains_of, paths_of, unfinished_shares
from engines.simulation.activity import read_activity
from engines.simulation.rehearsal import deal_roles, rehearse_round

ACTIVITIES = Path(__file__).parents[4] / "fixtures" / "activities"


def activity(name):
    return read_activity((ACTIVITIES / f"{name}.json").read_bytes())


def auction_figures(played):
    gains = gains_of(played)
    return {
        "won at the open": gains.at_open / gains.possible,
        "won in all": gains.won / gains.possible,
        "miss": mean(gains.misses),
    }


def news_figures(played):
    (by_market, by_limit), (path,) = fills_of(played), paths_of(played)
    kinds = {str(quote.kind) for _time, quote in path.quotes}
    return {
        "overshoot": path.overshoot(),
        "market beyond worth": mean(by_market.beyond_worth or [0]),
        "market worst": max(by_market.beyond_worth, default=0),
        "market beyond seen": mean(by_market.beyond_seen or [0]),
        "limit beyond worth": mean(by_limit.beyond_worth or [0]),
        "K": "sequential" in kinds,
        "S": "special" in kinds,
        "seconds waited": path.waited_ms / 1000,
        "unfinished": unfinished_shares(played),
    }


def lesson(name, index, seeds, students):
    """A round's figures, averaged over seeds, with the role's robot in every seat."""
    plan = activity(name)
    figures = auction_figures if name == "opening-bell" else news_figures
    runs = [figures(rehearse_round(plan, index, deal_roles(plan, students), s)) for s in seeds]
    return {key: round(mean(float(run[key]) for run in runs), 2) for key in runs[0]}


def contest(name, index, seeds, students, strategies):
    """Each role's mean score when its first seat plays each strategy against the same class."""
    plan = activity(name)
    roles = deal_roles(plan, students)
    firsts = {role: trader for trader, role in reversed(roles.items())}
    totals = defaultdict(list)
    for seed in seeds:
        for strategy in strategies:
            seats = dict.fromkeys(firsts.values(), GAME.strategies[strategy])
            for score in rehearse_round(plan, index, roles, seed, seats).scores():
                if score.trader in seats:
                    totals[score.role, strategy].append(float(score.total))
    return {key: round(mean(scores), 1) for key, scores in sorted(totals.items())}


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    for name, strategies in (
        ("opening-bell", ("truthful", "haggler", "hasty")),
        ("news-shock", ("careful", "hasty")),
    ):
        for index in (1, 2, 3):
            print(name, activity(name).rounds[index].title)
            for students in (1, 30):
                print(" ", students, lesson(name, index, seeds, students))
            print(" ", contest(name, index, seeds, 30, strategies))
