from decimal import Decimal

import msgspec
import pytest
from django.template.loader import render_to_string
from plotly.graph_objects import Figure

from engines.messages import Side
from engines.optimark import Cycle, Profile
from engines.optimark.play import messages
from engines.simulation.messages import HOST
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import rehearse
from marketlab.markets.optimark.live import LIVE
from marketlab.markets.optimark.live.contexts import WORDS
from tests.engines.optimark.play.builders import ACTIVITY, FOUR_CYCLES, dealt, region, send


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
    return PlayedRound(playing.activity, FOUR_CYCLES, playing.entries)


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
