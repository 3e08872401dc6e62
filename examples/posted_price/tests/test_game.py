from decimal import Decimal
from pathlib import Path
from statistics import mean

import pytest

from engines.simulation.activity import read_activity
from engines.simulation.records import standings
from engines.simulation.rehearsal import rehearse, rehearse_round
from engines.simulation.round import Round
from posted_price.game import COST
from posted_price.messages import MAX_SHARES, Bought, Post

FILE = Path(__file__).parents[1] / "posted_price/fixtures/activities/price-war.json"
ACTIVITY = read_activity(FILE.read_bytes())
SEEDS = range(20)


def wins_alone(round_index, strategy):
    """How many of the seeds a student wins, against robots."""
    rounds = (
        rehearse_round(ACTIVITY, round_index, {"me": "seller"}, seed, {"me": strategy})
        for seed in SEEDS
    )
    return sum(standings(played.scores())["me"].rank == 1 for played in rounds)


def post_once(price):
    def strategy(view, _chance):
        has_posted = any(offer.trader == view.trader for offer in view.market.offers)
        return [] if has_posted else [Post("", Decimal(price), MAX_SHARES)]

    return strategy


def test_prices_fall_when_shoppers_compare():
    hurried, comparing = (
        mean(trade.price for _entry, trade in played.events(Bought))
        for played in rehearse(ACTIVITY, students=12, seed=1)
    )
    assert COST < comparing < hurried - 3


@pytest.mark.parametrize("round_index", [0, 1])
def test_the_laziest_play_does_not_win(round_index):
    assert wins_alone(round_index, lambda _view, _chance: []) == 0
    for price in (1, COST, COST + 1, 99):
        assert wins_alone(round_index, post_once(price)) <= 1


def test_a_round_is_recovered_from_its_journal():
    played = rehearse(ACTIVITY, students=3, seed=1)[1]
    restored = Round(ACTIVITY, 1, seed=1)
    restored.restore(played.entries)
    assert restored.scores() == played.scores()
