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
from tests.engines.primex.play.builders import QuietRound, shipped


def draw(region, playing, view, context):
    common = {"view": view, "live": LIVE, "words": LIVE.words(playing.game.market.setup)}
    return render_to_string(f"markets/primex/live/{region}.html", common | context)


def seen_by(playing, trader):
    public, seat = playing.game.public_view(), playing.game.seat_view(trader)
    return (
        draw("market", playing, public, LIVE.public(public))
        + draw("controls", playing, seat, LIVE.controls(seat))
        + draw("own", playing, seat, LIVE.own(seat))
    )


def played(playing):
    playing.finish()
    return PlayedRound(playing.activity, 0, playing.take_entries())


def test_only_the_instructor_and_their_owner_see_secrets():
    plain, loaded = QuietRound(indications=True), QuietRound(indications=True)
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
    playing = QuietRound(minimums=True)
    auction = playing.auction(min_improvement=2)
    told = [
        LIVE.answer(playing.respond("ann", auction, cents), playing.game) for cents in (1, 2, 3)
    ]
    assert told == [
        "No trade: this customer wants a better price. Try another cent.",
        "You sold 500 shares at $20.08. After the fee, that scores $10.",
        "Too late: that auction is over. Try the next one.",
    ]
    sent = playing.send("mak", match=Match.TWO_CENT)
    assert LIVE.answer(sent, playing.game) == "Your order is now auction #3."
    assert "market maker took it" in LIVE.answer(playing.respond("bob", "#3"), playing.game)


@pytest.mark.parametrize("kind", [kind for kind in EVENTS if issubclass(kind, Refused)])
def test_every_refusal_of_the_game_has_a_sentence(kind):
    facts = [Side.SELL if field.type is Side else 500 for field in fields(kind)[1:]]
    assert LIVE.why_refused(kind("o1", *facts), LIVE.words(QuietRound().game.market.setup))


def test_slides_and_figures_follow_the_journal():
    playing = QuietRound()
    ordinary, informed = playing.auction(), playing.auction(trader="informed")
    playing.advance(1500)
    playing.respond("ann", ordinary, offset=2)
    playing.respond("bob", ordinary)
    playing.advance(2500)
    playing.respond("bob", informed)
    finished = played(playing)
    assert list(LIVE.measures(finished).values()) == ["1.0¢", "1.0¢", "2.0 s", "−7.0¢", "50%"]
    news, improvement, times = (
        slide.exhibits[0].table.rows[0] for slide in LIVE.slides([finished])
    )
    assert news == ["Test", "2.0¢ on 500 shares", "−16.0¢ on 500 shares", "−7.0¢"]
    assert improvement == ["Test", "1.0¢ on 1,000 shares", "–", "–", "–"]
    assert times == ["Test", "2", "2.0 s", "1", "0"]


def test_slides_of_a_round_with_no_trades():
    findings = [slide.finding for slide in LIVE.slides([played(QuietRound())])]
    assert findings == ["Nothing traded, so no price was improved.", "No response traded."]


def test_the_crowds_profit_over_many_groups_is_the_sum_of_its_scores():
    rounds = rehearse(shipped("informed-flow"), students=12, seed=3)
    slides = LIVE.slides(rounds)
    json.dumps([exhibit.figure for slide in slides for exhibit in slide.exhibits], allow_nan=False)
    for each, row in zip(rounds, slides[0].exhibits[0].table.rows, strict=True):
        total = sum((score.total for score in each.scores()), Decimal(0))
        cents = 100 * total / sum(score.volume for score in each.scores())
        assert row[-1] == f"{cents:.1f}¢".replace("-", "−")
