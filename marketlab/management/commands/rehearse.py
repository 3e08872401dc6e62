import json
from collections import defaultdict
from decimal import Decimal
from statistics import mean
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import rehearse
from engines.simulation.round import is_robot
from marketlab.kit.registry import live_market
from marketlab.management.activity_arguments import (
    activity_named,
    add_activity_arguments,
    check_students,
)


class Command(BaseCommand):
    help = "Play an activity at full speed with robots in the students' seats."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_activity_arguments(parser)
        parser.add_argument("--seed", type=int, default=1)

    def handle(self, *args: Any, **options: Any) -> None:
        check_students(options["students"])
        activity = activity_named(options["name"])
        rounds = [
            _summary(played) for played in rehearse(activity, options["students"], options["seed"])
        ]
        if options["json"]:
            report = {
                "activity": activity.name,
                "students": options["students"],
                "seed": options["seed"],
            }
            self.stdout.write(json.dumps(report | _totals(rounds), default=float))
            return
        self.stdout.write(
            f"{activity.title}: {options['students']} students, seed {options['seed']}"
        )
        money = live_market(activity.market).money
        for played in rounds:
            self.stdout.write(f"\n{played['title']}")
            self.stdout.write(f"  {played['trades']:,} trades, {played['shares']:,} shares")
            self.stdout.write(f"  {played['students_who_traded']} students traded")
            for label, figure in played["measures"].items():
                self.stdout.write(f"  {label}: {figure}")
            for role, average in played["average_score"].items():
                self.stdout.write(
                    f"  {activity.role_named(role).title}: {money(average)} on average"
                )


def _summary(played: PlayedRound) -> dict[str, Any]:
    trades = played.ledger.trades
    scores = [score for score in played.scores() if not is_robot(score.trader)]
    by_role = defaultdict(list)
    for score in scores:
        by_role[score.role].append(score.total)
    return {
        "title": played.plan.title,
        "practice": played.plan.practice,
        "trades": len(trades),
        "shares": played.ledger.shares,
        "students_who_traded": sum(score.volume > 0 for score in scores),
        "measures": live_market(played.activity.market).measures(played),
        "average_score": {role: round(mean(totals), 2) for role, totals in by_role.items()},
        "scores": {score.trader: score.total for score in scores},
    }


def _totals(rounds: list[dict[str, Any]]) -> dict[str, Any]:
    """Trades in all rounds, and each seat's score over those that are not practice."""
    scores = dict.fromkeys(rounds[0]["scores"], Decimal(0))
    for played in rounds:
        for trader, total in played["scores"].items():
            scores[trader] += 0 if played["practice"] else total
    return {
        "trades": sum(played["trades"] for played in rounds),
        "scores": scores,
        "rounds": rounds,
    }
