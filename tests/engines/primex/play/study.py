"""What the Primex activities yield over many seeds. Run it as a module to print the figures."""

from statistics import mean

from engines.primex.play.outcomes import Outcome, Source
from engines.primex.play.robots import STRATEGIES
from engines.simulation.rehearsal import deal_roles, rehearse_round
from tests.engines.primex.play.builders import shipped

CONTESTS = {
    "the-crowd": {
        "crowd": ("wary", "eager"),
        "customer": ("haggler", "hasty"),
        "pamm": ("matcher", "hasty"),
    },
    "informed-flow": {"crowd": ("wary", "eager")},
}


def play(name, index, seed, role=None, strategy=None):
    """One full group of robots. Returns the round, and the score of the seat given `strategy`."""
    activity = shipped(name)
    roles = deal_roles(activity, activity.group_size)
    seat = next((trader for trader in roles if roles[trader] == role), None)
    played = rehearse_round(activity, index, roles, seed, seat and {seat: STRATEGIES[strategy]})
    return played, next((float(s.total) for s in played.scores() if s.trader == seat), None)


def improvement(index, seed):
    """The cents a share that the crowd gives in `the-crowd`."""
    given = Outcome(play("the-crowd", index, seed)[0]).improvement_from
    parts = [given[Source.RESPONSE], given[Source.INDICATION]]
    return float(100 * sum(part.dollars for part in parts) / sum(part.shares for part in parts))


def profit(index, seed):
    """The cents a share that the crowd keeps in `informed-flow`."""
    return float(Outcome(play("informed-flow", index, seed)[0]).crowd_total.cents_per_share)


def scores(name, index, role, strategy, seeds):
    return [play(name, index, seed, role, strategy)[1] for seed in seeds]


def report(seeds):
    for name, measure in (("the-crowd", improvement), ("informed-flow", profit)):
        for index, plan in list(enumerate(shipped(name).rounds))[1:]:
            cents = [measure(index, seed) for seed in seeds]
            print(f"{name}, {plan.title}: {measure.__name__} {mean(cents):.1f}", end=" ")
            print(f"({min(cents):.1f} to {max(cents):.1f})")
            for role, pair in CONTESTS[name].items():
                sensible, careless = (scores(name, index, role, each, seeds) for each in pair)
                wins = sum(a > b for a, b in zip(sensible, careless, strict=True))
                print(f"  {pair}: {mean(sensible):.0f} against {mean(careless):.0f}, won {wins}")


if __name__ == "__main__":
    report(range(1, 51))
