from collections import Counter
from random import Random

import pytest

from engines.primex.play.clues import MIXES, dealt_order
from engines.primex.play.settings import Clue
from engines.primex.play.view import Tally
from engines.simulation.messages import Pass
from tests.engines.primex.play.builders import QuietRound


def with_clue():
    playing = QuietRound(3600, clue=Clue.SIZE, orders_per_wave=1, seconds_between_orders=6)
    playing.advance(12_000)  # the scripted order's secret is out, and the next is 12 seconds away
    return playing


@pytest.mark.parametrize("clue", MIXES)
def test_twelve_orders_are_the_whole_mix_and_every_three_hold_a_safe_one(clue):
    orders = [dealt_order(clue, number, lambda *topic: Random(str(topic))) for number in range(24)]
    assert orders[:12] != orders[12:]
    counts = Counter(orders[:12])
    for marks, mix in MIXES[clue].items():
        assert (counts[marks, True], counts[marks, False]) == (
            mix.informed,
            mix.orders - mix.informed,
        )
    for start in range(0, 24, 3):
        assert any(not MIXES[clue][marks].informed for marks, _knew in orders[start : start + 3])


def test_an_order_keeps_its_secret_until_it_is_withdrawn_and_then_joins_the_tally():
    plain, loaded = with_clue(), with_clue()
    before = loaded.game.public_view().market.tallies[3]
    for playing, trader in ((plain, "public"), (loaded, "informed")):
        playing.respond("ann", playing.auction(quantity=1500, trader=trader, professional=True))
        playing.advance(23_000)
    assert plain.game.seat_view("ann") == loaded.game.seat_view("ann")
    assert [each.marks for each in plain.game.public_view().market.open_postings] == [(True, True)]
    loaded.advance(24_000)
    market = loaded.game.public_view().market
    assert "#2" not in [each.auction for each in market.auctions]
    assert market.tallies[3] == Tally(True, True, before.informed + 1, before.orders + 1)
    assert loaded.game.score("ann").total == -80


def test_a_pass_is_shown_and_told_what_it_dodged_unless_its_student_then_traded():
    playing = with_clue()
    auction = playing.auction(quantity=1500, trader="informed")
    for trader in ("ann", "bob"):
        playing.act(trader, Pass(auction))
    playing.act("ann", Pass("#99"))
    assert playing.game.seat_view("ann").market.desk.passed == (auction,)
    playing.respond("bob", auction)
    playing.finish()
    ann, bob = (playing.game.seat_view(trader).market.desk for trader in ("ann", "bob"))
    assert ([each.loss for each in ann.escapes], bob.escapes) == ([100], ())


def test_news_about_a_stand_ins_trade_is_not_charged_to_the_student_who_came_back():
    playing = with_clue()
    playing.stand_in("ann")
    playing.respond("ann", playing.auction(trader="informed"))
    playing.hand_back("ann")
    playing.finish()
    assert (playing.lines("ann")["news"], playing.game.score("ann").total) == (-100, 0)
