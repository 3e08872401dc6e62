import json
from decimal import Decimal

import pytest
from django.template.loader import render_to_string
from msgspec.structs import fields

from engines.messages import Audience, Refused, Side
from engines.primex import Match, Pri
from engines.primex.play.messages import EVENTS
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import rehearse
from marketlab.markets.primex.live import LIVE
from tests.engines.primex.play.table import Table, shipped


def draw(region, table, view, context):
    common = {"view": view, "live": LIVE, "words": LIVE.words(table.game.market.setup)}
    return render_to_string(f"markets/primex/live/{region}.html", common | context)


def seen_by(table, trader):
    public, seat = table.game.public_view(), table.game.seat_view(trader)
    return (
        draw("market", table, public, LIVE.public(public))
        + draw("controls", table, seat, LIVE.controls(seat))
        + draw("own", table, seat, LIVE.own(seat))
    )


def played(table):
    table.finish()
    return PlayedRound(table.activity, 0, table.take_entries())


def test_only_the_instructor_and_their_owner_see_secrets():
    plain, loaded = Table(indications=True), Table(indications=True)
    plain.auction()
    loaded.auction(trader="informed", min_improvement=3)
    loaded.act("bob", Pri("", Side.SELL, 2100, 2))
    for trader in ("ann", "cus", "mak"):
        assert seen_by(plain, trader) == seen_by(loaded, trader)
    assert "you sell 2,100 shares at $20.08" in seen_by(loaded, "bob")
    context = LIVE.hidden(loaded.game) | {"names": {"bob": "<Bob>"}}
    hidden = draw("hidden", loaded, loaded.game.public_view(Audience.REFEREE), context)
    for secret in ("Knows the news", "Wants 3¢ better", "&lt;Bob&gt;", "2,100", "$0.20"):
        assert secret in hidden


def test_a_response_is_answered_in_plain_words():
    table = Table(minimums=True)
    auction = table.auction(min_improvement=2)
    told = [LIVE.answer(table.respond("ann", auction, cents), table.game) for cents in (1, 2, 3)]
    assert told == [
        "No trade: this customer wants a better price. Try another cent.",
        "You sold 500 shares at $20.08. After the fee, that scores $10.00.",
        "Too late: that auction is over. Try the next one.",
    ]
    sent = table.send("mak", match=Match.TWO_CENT)
    assert LIVE.answer(sent, table.game) == "Your order is now auction #3."
    assert "market maker took it" in LIVE.answer(table.respond("bob", "#3"), table.game)


@pytest.mark.parametrize("kind", [kind for kind in EVENTS if issubclass(kind, Refused)])
def test_every_refusal_of_the_game_has_a_sentence(kind):
    facts = [Side.SELL if field.type is Side else 500 for field in fields(kind)[1:]]
    assert LIVE.why_refused(kind("o1", *facts), LIVE.words(Table().game.market.setup))


def test_slides_and_figures_follow_the_journal():
    table = Table()
    ordinary, informed = table.auction(), table.auction(trader="informed")
    table.advance(1500)
    table.respond("ann", ordinary, offset=2)
    table.respond("bob", ordinary)
    table.advance(2500)
    table.respond("bob", informed)
    finished = played(table)
    assert list(LIVE.measures(finished).values()) == ["1.0¢", "1.0¢", "2.0 s", "-7.0¢", "50%"]
    news, improvement, times = (
        slide.exhibits[0].table.rows[0] for slide in LIVE.slides([finished])
    )
    assert news == ["Test", "2.0¢ on 500 shares", "-16.0¢ on 500 shares", "-7.0¢"]
    assert improvement == ["Test", "1.0¢ on 1,000 shares", "–", "–", "–"]
    assert times == ["Test", "2", "2.0 s", "1", "0"]


def test_slides_of_a_round_with_no_trades():
    findings = [slide.finding for slide in LIVE.slides([played(Table())])]
    assert findings == ["Nothing traded, so no price was improved.", "No response traded."]


def test_the_crowds_profit_over_many_groups_is_the_sum_of_its_scores():
    rounds = rehearse(shipped("informed-flow"), students=12, seed=3)
    slides = LIVE.slides(rounds)
    json.dumps([exhibit.figure for slide in slides for exhibit in slide.exhibits], allow_nan=False)
    for each, row in zip(rounds, slides[0].exhibits[0].table.rows, strict=True):
        total = sum((score.total for score in each.scores()), Decimal(0))
        assert row[-1] == f"{100 * total / sum(score.volume for score in each.scores()):.1f}¢"
