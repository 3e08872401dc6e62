from decimal import Decimal

import msgspec
import pytest
from django.template.loader import render_to_string
from plotly.graph_objects import Figure

from engines.messages import Side
from engines.optimark import Cycle, Profile
from engines.optimark.play import messages
from engines.optimark.play.shapes import Shapes, graded
from engines.simulation.messages import HOST
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import rehearse
from marketlab.markets.optimark.live import LIVE
from marketlab.markets.optimark.live.contexts import WORDS
from tests.engines.optimark.play.builders import (
    ACTIVITY,
    WITH_CLIENTS,
    dealt,
    region,
    send,
    with_clients,
)


def draw(part, context, **more):
    return render_to_string(f"markets/optimark/live/{part}.html", context | more | {"words": WORDS})


def screens(game, trader):
    public, seat = game.public_view(), game.seat_view(trader)
    return [
        draw("market", LIVE.public(public), view=public),
        draw("own", LIVE.own(seat), view=seat),
        draw("controls", LIVE.controls(seat), view=seat),
    ]


def finished(playing):
    playing.finish()
    return PlayedRound(playing.activity, playing.index, playing.entries)


def test_a_profile_changes_only_its_owners_screen_and_the_instructors():
    playing = dealt()
    game = playing.games[0]
    others, owners = screens(game, "s"), screens(game, "b")
    send(playing, "b", region("50.1", 17_000))
    assert screens(game, "s") == others
    assert screens(game, "b") != owners
    hidden = draw("hidden", LIVE.hidden(game), names={"b": "<b>Aki"})
    assert "1. &lt;b&gt;Aki" in hidden
    assert "Buy 17k ≤ 50.10" in hidden
    assert "1. A student" in draw("hidden", LIVE.hidden(game), names={})


def test_the_instructor_sees_what_is_left_and_a_bounded_number_of_profiles():
    playing = dealt(s="seller", **{f"b{n}": "buyer" for n in range(20)})
    for n in range(20):
        send(playing, f"b{n}", region("50"))
    send(playing, "s", region("50", 4_000))
    playing.give(0, HOST, Cycle())
    seen = LIVE.hidden(playing.games[0])
    assert (len(seen["cards"]), seen["not_shown"], seen["silent"]) == (12, 8, 1)
    assert [bar and bar.text for _price, bar, _supply in seen["depth"]] == [None] * 3 + ["196k"] * 4


@pytest.mark.parametrize("role", ["buyer", "seller"])
@pytest.mark.parametrize("start", ["all", "shade", "fade", "block"])
def test_each_ready_made_profile_is_accepted(role, start):
    playing = dealt(me=role)
    starts = LIVE.own(playing.games[0].seat_view("me"))["starts"]
    drawn = {"do": "profile", "id": "new", "side": "buy"}
    drawn["regions"] = msgspec.json.decode(starts)[start]
    entry = send(playing, "me", *msgspec.convert(drawn, Profile).regions)
    assert LIVE.answer(entry, playing.games[0]) == "Sent. Now wait for the cycle."


def test_every_refusal_has_a_sentence_of_its_own():
    examples = {"id": "o1", "side": Side.SELL, "lowest": Decimal(49), "highest": Decimal(51)}
    sentences = {
        LIVE.why_refused(kind(*(examples.get(name, 7) for name in kind.__struct_fields__)), WORDS)
        for kind in messages.REFUSALS
    }
    assert len(sentences - {""}) == len(messages.REFUSALS)


def test_slides_tell_who_shaded_who_was_early_and_what_was_hidden():
    playing = dealt()
    game = playing.games[0]
    buying, selling = game.shares_left("b"), game.shares_left("s")
    send(playing, "s", region("50.3"))
    send(playing, "b", region("50.3", buying))
    send(playing, "s", region("49.9"))
    played = finished(playing)
    supply, shading, _timing = LIVE.slides([played])
    assert f"showed {buying:,} to buy and 10,000 to sell" in supply.finding
    frank, _some, hard = shading.exhibits[0].table.rows
    assert frank[:2] == ("Showed all", "1")
    assert hard[:3] == ("Shaded hard", "1", f"{10_000 / selling:.0%}")
    assert LIVE.measures(played)["Desks that shaded at first"] == "50%"


def test_the_earlier_gain_follows_the_profile_that_traded():
    playing = dealt()
    send(playing, "s", region("50.3"))
    send(playing, "b", region("50.1"))
    send(playing, "s", region("49.9"))
    assert "the earlier one got +10.0¢" in LIVE.slides([finished(playing)])[2].finding


def test_slides_hold_with_no_trades_and_with_many_groups_and_rounds():
    empty = LIVE.slides([finished(dealt())])
    assert empty[2].finding == "No two profiles traded with each other."
    full = LIVE.slides(rehearse(ACTIVITY, 30, seed=1)[1:])
    assert "1,620,000 shares to buy and 1,620,000 to sell" in full[0].finding
    for exhibit in (exhibit for slide in empty + full for exhibit in slide.exhibits):
        assert {len(row) for row in exhibit.table.rows} == {len(exhibit.table.headings)}
        assert Figure(exhibit.figure).data


def test_a_desk_sees_its_own_worth_and_last_result_but_no_fund():
    playing = with_clients(fund_percent=0)
    game = playing.games[0]
    order = Shapes(game.seat_view("b")).order
    _market, own, controls = screens(game, "b")
    assert f"{order.urgent // 1000}k urgent, worth {order.urgent_worth}" in own
    assert str(order.patient_worth) in controls
    send(playing, "b", region("50"))
    send(playing, "s", region("50"))
    playing.advance(20_000)
    gain = (order.urgent_worth - 50) * 10_000
    assert f"Bought 10k at 50.00: +${gain:,.0f}." in screens(game, "b")[1]

    game = with_clients().games[0]
    assert "fund" not in "".join(screens(game, "b"))
    assert "A fund would also sell" in draw("hidden", LIVE.hidden(game), names={})


def test_the_debrief_draws_the_best_profiles_beside_the_others():
    styles, picked_off, best = LIVE.slides(rehearse(WITH_CLIENTS, 10, seed=1)[1:3])
    assert styles.finding.startswith("“Colours and sizes” made the most")
    assert sum(int(row[1]) for row in styles.exhibits[0].table.rows) == 100
    assert Figure(picked_off.exhibits[0].figure).data
    top, others = (
        [trace["z"] for trace in exhibit.figure["data"] if "z" in trace]
        for exhibit in best.exhibits
    )
    assert (len(top), len(others)) == (2, 4)
    assert len({level for grid in top for row in grid for level in row}) > 5


def test_a_debrief_holds_when_no_desk_drew():
    played = finished(with_clients())
    assert [slide.finding for slide in LIVE.slides([played])] == [
        "Too few kinds of profile were drawn to compare them."
    ]
    assert LIVE.measures(played)["Part of the orders traded"] == "0%"
    assert LIVE.costliest_decisions(played) == {}


def test_the_costliest_decision_is_what_a_graded_profile_would_really_have_made():
    shaded, thoughtful = with_clients(), with_clients()
    send(shaded, "b", region("49.7", 1_000))
    order = Shapes(thoughtful.games[0].seat_view("b")).order
    send(thoughtful, "b", *graded(order, Decimal(50)))
    rounds = finished(shaded), finished(thoughtful)
    made, possible = (played.scores()[0].total for played in rounds)
    assert LIVE.costliest_decisions(rounds[0])["b"].cost == possible - made > 0
    assert LIVE.costliest_decisions(rounds[1]) == {}
