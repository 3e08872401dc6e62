"""The block desk in a live room: its labels, and the parts that draw and debrief it."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy

from engines.messages import Refused
from engines.optimark.play.contest import CONTEST
from engines.optimark.play.game import BlockDesk
from engines.optimark.play.settings import Settings
from engines.optimark.play.view import DeskView, Seat
from engines.optimark.play.worked_orders import has_client_orders
from engines.simulation.activity import Activity
from engines.simulation.game import AnyGame
from engines.simulation.messages import Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView
from marketlab.kit.live import Decision, FindingWords, LiveMarket
from marketlab.kit.money import DOLLARS
from marketlab.kit.narrator import AnyNarrator, shares
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.optimark.live import answers, client_slides, contexts, decisions, slides
from marketlab.markets.optimark.live.amounts import whole_dollars
from marketlab.markets.optimark.words import DeskWords


class LiveOptiMark(LiveMarket):
    game = BlockDesk
    currency = DOLLARS
    words = DeskWords
    score_labels = {
        "urgent": gettext_lazy("Gain on urgent shares"),
        "patient": gettext_lazy("Gain on patient shares"),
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
            gettext_lazy("Without new orders, some desks get a third more, and some a third less."),
        ),
        "unfinished_cents": (
            gettext_lazy("Charge for an unfinished share, in cents"),
            gettext_lazy("Only without new orders. The higher it is, the more shading risks."),
        ),
        "fee_cents": (
            gettext_lazy("Fee for a traded share, in cents"),
            gettext_lazy("Buyer and seller both pay it."),
        ),
        "quote_thousands": (
            gettext_lazy("Public quote, in thousands of shares"),
            gettext_lazy("What other exchanges will buy, and sell, in each cycle."),
        ),
        "new_orders": (
            gettext_lazy("A new client order for each cycle"),
            gettext_lazy("Part of it is urgent, and part patient. Otherwise one lasts the round."),
        ),
        "entry_by_lot": (
            gettext_lazy("Draw the order of entry by lot"),
            gettext_lazy("Otherwise the desk that sent first is first in line, as on OptiMark."),
        ),
        "fund_percent": (
            gettext_lazy("Outside funds, as a percentage of the orders"),
            gettext_lazy("Their hidden profiles are first in line. With 0, there are none."),
        ),
    }
    contest = CONTEST
    finding_words = {
        "colours": FindingWords(
            gettext_lazy("Extra gain an order from colours and sizes, over one colour"),
            whole_dollars,
            gettext_lazy(
                "Few gradients were drawn, or they went past the client's worth."
                " Ask what a fund pays when every square is the same colour."
            ),
        ),
        "sizes": FindingWords(
            gettext_lazy("Extra gain an order from colours and sizes, over one limit"),
            whole_dollars,
            gettext_lazy(
                "The funds may have been keen enough for one limit to do."
                " Ask what the patient shares lose when a fund is reluctant."
            ),
        ),
    }

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        return {
            "shares": shares(int(facts["shares"])),
            "charge": self.per_share(Decimal(facts["charge"])),
        }

    def measures(self, played: PlayedRound) -> dict[str, str]:
        if has_client_orders(played):
            return client_slides.measures(played)
        return slides.measures(played)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        whole_orders = [played for played in rounds if not has_client_orders(played)]
        return client_slides.slides(rounds) + slides.slides(whole_orders)

    def common_slides(self, activity: Activity) -> Collection[str]:
        assert isinstance(activity.settings, Settings)
        return ("rounds",) if activity.settings.new_orders else super().common_slides(activity)

    def costliest_decisions(self, played: PlayedRound) -> Mapping[str, Decision]:
        return decisions.costliest(played)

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
        return answers.accepted(entry, game.settings) or super().answer(entry, game)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.refused(refusal) or super().why_refused(refusal, words)
