import json

import pytest
from django.template.loader import render_to_string
from msgspec.structs import fields

from engines.messages import Audience, Refused, Side
from engines.primex import Match, Pri
from engines.primex.play.messages import EVENTS
from engines.primex.play.outcomes import Outcome
from engines.primex.play.rivals import novice
from engines.primex.play.settings import Clue
from engines.simulation.messages import Pass
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse_round
from marketlab.markets.primex.live import LIVE
from tests.engines.primex.play.builders import QuietRound, released, shipped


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
        "No trade: this customer wants a better price. Give a little more.",
        "You sold 500 shares at $20.08. After the fee, that scores $10.",
        "Too late by 0.01 s. Try the next one.",
    ]
    sent = playing.send("mak", match=Match.TWO_CENT)
    assert LIVE.answer(sent, playing.game) == "Your order is now auction #3."
    assert "market maker took it" in LIVE.answer(playing.respond("bob", "#3"), playing.game)


@pytest.mark.parametrize("kind", [kind for kind in EVENTS if issubclass(kind, Refused)])
def test_every_refusal_of_the_game_has_a_sentence(kind):
    facts = [Side.SELL if field.type is Side else 500 for field in fields(kind)[1:]]
    assert LIVE.why_refused(kind("o1", *facts), LIVE.words(QuietRound().game.market.setup))


def by_title(slides):
    return {slide.title: slide for slide in slides}


def rows(slide):
    return slide.exhibits[0].table.rows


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
    news, rules, times, improvement, best = map(rows, LIVE.slides([finished]))
    assert news == [["Test", "2.0¢ on 500 shares", "−16.0¢ on 500 shares", "−7.0¢"]]
    assert rules == [["Test", "2", "1.0¢"]]
    assert times == [["Test", "2", "2.0 s", "1", "0"]]
    assert improvement == [["Test", "1.0¢ on 1,000 shares", "–", "–", "–", "1,000"]]
    assert best == [
        ["Crowd: the best", "1.0", "0%", "2.0¢", "$10"],
        ["Crowd: the rest", "1.0", "100%", "0.0¢", "−$80"],
    ]


def test_slides_on_adverse_selection_follow_the_journal():
    playing = QuietRound(clue=Clue.SIZE)
    ordinary, informed = playing.auction(), playing.auction(quantity=1500, trader="informed")
    for auction in (ordinary, informed):
        for trader in ("ann", "bob"):
            playing.respond(trader, auction)
    slides = by_title(LIVE.slides([played(playing)]))
    assert rows(slides["Which orders were easy to win?"]) == [["Test", "1 of 2", "2 of 2"]]
    # Two lots in three lost 20 cents, and each paid a fee of one.
    assert rows(slides["Who pays for the news?"])[0][:3] == ["Test", "10.0¢", "28.7¢"]


@pytest.mark.parametrize("settings", [{}, {"clue": Clue.SIZE}])
def test_slides_of_a_round_with_no_trades(settings):
    slides = LIVE.slides([played(QuietRound(**settings))])
    assert "The crowd filled no order." in [slide.finding for slide in slides]


@pytest.mark.parametrize("source", [released, shipped])
@pytest.mark.parametrize("name", ["the-crowd", "informed-flow"])
def test_the_slides_trades_add_up_to_the_ledger_and_the_scores(source, name):
    activity = source(name)
    roles = deal_roles(activity, 10)
    careless = dict.fromkeys(list(roles)[::2], novice)
    rounds = [rehearse_round(activity, index, roles, 3, careless) for index in (1, 2, 3)]
    figures = [exhibit.figure for slide in LIVE.slides(rounds) for exhibit in slide.exhibits]
    json.dumps(figures, allow_nan=False)
    for each in rounds:
        outcome = Outcome(each)
        assert outcome.improvement.shares == each.ledger.shares
        for score in each.scores():
            if outcome.is_in_crowd(score.trader):
                assert score.total == sum(
                    d.profit for d in outcome.deals if d.trader == score.trader
                )
        assert all(decision.cost > 0 for decision in LIVE.costliest_decisions(each).values())


def test_the_costliest_decision_is_a_gift_an_omission_or_a_risk_not_worth_taking():
    playing = QuietRound(clue=Clue.SIZE)
    playing.respond("ann", playing.auction(), offset=3)
    playing.respond("bob", playing.auction(quantity=1500, trader="informed"))
    found = LIVE.costliest_decisions(played(playing))
    assert {trader: each.cost for trader, each in found.items()} == {"ann": 15, "bob": 80}

    playing = QuietRound(clue=Clue.SIZE)
    playing.act("ann", Pass(playing.auction()))
    playing.respond("bob", playing.auction(trader="informed"))  # bad luck, and no mistake
    playing.advance(1000)
    (missed,) = LIVE.costliest_decisions(played(playing)).values()
    assert (missed.made, missed.cost) == ("You let #2 go, though it was worth taking.", 20)


def test_a_phone_shows_its_own_cost_and_gains_and_calls_a_loss_a_loss():
    playing = QuietRound(3600, own_costs=True, spread_cents=20, step_cents=2, orders_per_wave=1)
    playing.deal_until("ann", 24)
    page = seen_by(playing, "ann")
    assert "Your cost is 24¢ a share." in page
    assert 'id="gain-2" class="pl-loss">−17¢<' in page
    auction = playing.auction(playing.game.public_view().market.wave.side)
    assert LIVE.answer(playing.respond("ann", auction), playing.game).endswith("loses you $75.")


def test_a_replay_does_not_show_the_name_that_market_makers_share():
    playing = QuietRound()
    order = playing.send("mak", match=Match.HALF).command
    words = LIVE.words(playing.game.market.setup)
    assert order.trader == "pamm-desk"
    assert "pamm-desk" not in words.opening() + words.command(order)
