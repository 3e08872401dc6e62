"""Connects the best-execution game to a live room."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from engines import routing as sor
from engines.messages import Refused
from engines.routing.play.game import BestExecution
from engines.routing.play.settings import Settings
from engines.routing.play.view import CustomerView
from engines.simulation import messages as m
from engines.simulation.game import AnyGame
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import AnyNarrator
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.live import answers, contexts, slides
from marketlab.markets.routing.words import Words


class LiveRouting(LiveMarket):
    game = BestExecution
    currency = YEN
    words = Words
    score_labels = slides.SCORE_LABELS
    setting_labels = {
        "shares": (
            _("Shares to buy"),
            _("For each student in each round, in hundreds."),
        ),
        "orders": (
            _("Orders allowed"),
            _("With fewer, each must be larger, and a router matters more."),
        ),
        "commission_bp": (
            _("Commission, in basis points"),
            _("One is 0.01% of the value, or 0.40 yen a share here."),
        ),
        "delay_ms": (
            _("Delay, in milliseconds"),
            _("How long a routed part takes to reach a venue other than the TSE."),
        ),
        "unfinished_yen": (
            _("Charge for a share not bought"),
            _("In yen. Keep it above the commission, or doing nothing wins."),
        ),
    }

    measures = staticmethod(slides.measures)
    slides = staticmethod(slides.slides)

    def brief(self, facts: m.Facts, words: AnyNarrator) -> dict[str, str]:
        written = {
            "shares": figure(int(facts["shares"])),
            "charge": money(Decimal(facts["charge"]), YEN),
        }
        return facts | written

    def public(self, view: PublicView[Settings, sor.View]) -> Context:
        return contexts.offers(view)

    def controls(self, view: SeatView[Settings, sor.View]) -> Context:
        return contexts.ticket(view)

    def own(self, view: SeatView[Settings, sor.View]) -> Context:
        assert isinstance(view, CustomerView)
        return contexts.progress(view)

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, BestExecution)
        return contexts.secrets(game)

    def levers(self, game: AnyGame) -> Context:
        return contexts.levers()

    def answer(self, entry: m.Entry, game: AnyGame) -> str:
        if entry.refusal:
            return super().answer(entry, game)
        return answers.confirmation(entry, self.words(game.market.setup))

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.objection(refusal) or super().why_refused(refusal, words)
