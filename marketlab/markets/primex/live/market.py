"""Primex's game in a live room: its labels, and the parts that draw and debrief it."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines.messages import Refused, Side
from engines.primex.play.game import PrimexGame
from engines.primex.play.settings import Settings
from engines.primex.play.view import MarketView, Seat
from engines.simulation.game import AnyGame
from engines.simulation.messages import HOST, Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView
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
        "spread": gettext_lazy("Earned against the fair price"),
        "news": gettext_lazy("Lost to customers who knew the news"),
        "held": gettext_lazy("Other changes in the value of your shares"),
        "improvement": gettext_lazy("Saved against the public quote"),
        "fee_share": gettext_lazy("Your share of others' fees"),
        "fees": gettext_lazy("Fees"),
        "unfinished": gettext_lazy("Charge for shares left over"),
    }
    setting_labels = {
        "seconds_between_orders": (
            gettext_lazy("Seconds between orders"),
            gettext_lazy("Scripted customers come in threes, with a pause after each three."),
        ),
        "spread_cents": (
            gettext_lazy("Spread, in cents"),
            gettext_lazy("The public ask less the public bid."),
        ),
        "minimums": (
            gettext_lazy("Customers may ask for a minimum"),
            gettext_lazy("Scripted customers then secretly ask for 1 to 3 cents of improvement."),
        ),
        "indications": (
            gettext_lazy("The crowd may leave hidden offers"),
            gettext_lazy("These indications trade before any response, best price first."),
        ),
        "informed_percent": (
            gettext_lazy("Informed orders, in percent"),
            gettext_lazy("How many scripted customers know the next news."),
        ),
        "news_cents": (
            gettext_lazy("Size of the news, in cents"),
            gettext_lazy("How far the price moves after an informed order."),
        ),
        "disguised": (
            gettext_lazy("Informed orders are disguised"),
            gettext_lazy("Otherwise, where sizes vary, most of them are large."),
        ),
        "position_limit": (
            gettext_lazy("Position limit"),
            gettext_lazy("The most shares that one of the crowd may hold or owe."),
        ),
        "robot_patience_seconds": (
            gettext_lazy("Robots' patience, in seconds"),
            gettext_lazy("How long robots leave an auction to people."),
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

    def public(self, view: PublicView[Settings, MarketView]) -> Context:
        return contexts.public(view)

    def own(self, view: Seat) -> Context:
        return {"own": view.market.desk}

    def controls(self, view: Seat) -> Context:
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
