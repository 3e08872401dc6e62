"""The block desk in a live room: its labels, and the parts that draw and debrief it."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy

from engines.messages import Refused
from engines.optimark.play.game import BlockDesk
from engines.optimark.play.settings import Settings
from engines.optimark.play.view import DeskView, Seat
from engines.simulation.game import AnyGame
from engines.simulation.messages import Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import DOLLARS
from marketlab.kit.narrator import AnyNarrator, shares
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.optimark.live import answers, contexts, slides
from marketlab.markets.optimark.words import DeskWords


class LiveOptiMark(LiveMarket):
    game = BlockDesk
    currency = DOLLARS
    words = DeskWords
    score_labels = {
        "price": gettext_lazy("Your prices against a share's value"),
        "fees": gettext_lazy("Fees"),
        "unfinished": gettext_lazy("Charge for unfinished shares"),
        "size": gettext_lazy("Scaling to an order of the usual size"),
    }
    setting_labels = {
        "cycle_seconds": (
            gettext_lazy("Seconds between cycles"),
            gettext_lazy("A last cycle always runs as the round ends."),
        ),
        "order_thousands": (
            gettext_lazy("Usual order, in thousands of shares"),
            gettext_lazy("Some desks get a third more, and some a third less."),
        ),
        "unfinished_cents": (
            gettext_lazy("Charge for an unfinished share, in cents"),
            gettext_lazy("The higher it is, the more a desk risks by shading."),
        ),
        "fee_cents": (
            gettext_lazy("Fee for a traded share, in cents"),
            gettext_lazy("Buyer and seller both pay it."),
        ),
        "quote_thousands": (
            gettext_lazy("Public quote, in thousands of shares"),
            gettext_lazy("What other exchanges will buy, and sell, in each cycle."),
        ),
    }

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        return {
            "shares": shares(int(facts["shares"])),
            "charge": self.per_share(Decimal(facts["charge"])),
        }

    def measures(self, played: PlayedRound) -> dict[str, str]:
        return slides.measures(played)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        return slides.slides(rounds)

    def public(self, view: PublicView[Settings, DeskView]) -> Context:
        return contexts.public(view)

    def own(self, view: Seat) -> Context:
        return contexts.own(view)

    def controls(self, view: Seat) -> Context:
        return {"editor": contexts.editor(view)}

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, BlockDesk)
        return contexts.hidden(game)

    def answer(self, entry: Entry, game: AnyGame) -> str:
        return answers.accepted(entry) or super().answer(entry, game)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.refused(refusal) or super().why_refused(refusal, words)
