"""Primex in a live room."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from engines.messages import Refused, Side
from engines.primex.play.game import PrimexGame
from engines.simulation.game import AnyGame
from engines.simulation.messages import HOST, Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import LiveMarket
from marketlab.kit.narrator import AnyNarrator, paragraph
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.primex.live import answers, contexts, slides
from marketlab.markets.primex.words import CURRENCY, Words


class LivePrimex(LiveMarket):
    game = PrimexGame
    currency = CURRENCY
    words = Words
    score_labels = {
        "spread": lazy("Earned against the fair price"),
        "news": lazy("Lost to customers who knew the news"),
        "held": lazy("Other changes in the value of your shares"),
        "improvement": lazy("Saved against the public quote"),
        "fee_share": lazy("Your share of others' fees"),
        "fees": lazy("Fees"),
        "unfinished": lazy("Charge for shares left over"),
    }
    setting_labels = {
        "seconds_between_orders": (
            lazy("Seconds between orders"),
            lazy("Scripted customers come in threes, with a pause after each three."),
        ),
        "spread_cents": (lazy("Spread, in cents"), lazy("The public ask less the public bid.")),
        "minimums": (
            lazy("Customers may ask for a minimum"),
            lazy("Scripted customers then secretly ask for 1 to 3 cents of improvement."),
        ),
        "indications": (
            lazy("The crowd may leave hidden offers"),
            lazy("These indications trade before any response, best price first."),
        ),
        "informed_percent": (
            lazy("Informed orders, in percent"),
            lazy("How many scripted customers know the next news."),
        ),
        "news_cents": (
            lazy("Size of the news, in cents"),
            lazy("How far the price moves after an informed order."),
        ),
        "disguised": (
            lazy("Informed orders are disguised"),
            lazy("Otherwise, where sizes vary, most of them are large."),
        ),
        "position_limit": (
            lazy("Position limit"),
            lazy("The most shares that one of the crowd may hold or owe."),
        ),
        "robot_patience_seconds": (
            lazy("Robots' patience, in seconds"),
            lazy("How long robots leave an auction to people."),
        ),
    }

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        if "side" not in facts:
            return {}
        return {"side": _("buy") if facts["side"] == Side.BUY else _("sell")}

    def measures(self, played: PlayedRound) -> dict[str, str]:
        return slides.measures(played)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        return slides.slides(rounds)

    def public(self, view: PublicView[Any, Any]) -> Context:
        return contexts.public(view)

    def own(self, view: SeatView[Any, Any]) -> Context:
        return {"desk": view.market.desk}

    def controls(self, view: SeatView[Any, Any]) -> Context:
        return contexts.controls()

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, PrimexGame)
        return contexts.hidden(game)

    def levers(self, game: AnyGame) -> Context:
        return {"quote": game.market.view()}

    def answer(self, entry: Entry, game: AnyGame) -> str:
        if entry.refusal or entry.actor == HOST:
            return super().answer(entry, game)
        return paragraph(answers.accepted(entry, game.settings))

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.refused(refusal) or super().why_refused(refusal, words)


LIVE = LivePrimex()
