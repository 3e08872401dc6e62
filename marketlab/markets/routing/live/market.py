"""Connects the best-execution game to a live room."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from engines import routing as sor
from engines.messages import Refused
from engines.routing.play.contest import CONTEST
from engines.routing.play.game import BestExecution
from engines.routing.play.settings import Settings, has_turns
from engines.routing.play.view import CustomerView, OffersView
from engines.simulation import messages as m
from engines.simulation.activity import Activity
from engines.simulation.game import AnyGame
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import FindingWords, LiveMarket
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import AnyNarrator
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.live import answers, contexts, decisions, slides, turn_slides
from marketlab.markets.routing.words import Words


def _average(amount: float) -> str:
    return slides.average(Decimal(amount))


class LiveRouting(LiveMarket):
    game = BestExecution
    currency = YEN
    words = Words
    score_labels = slides.SCORE_LABELS
    contest = CONTEST
    setting_labels = {
        "turn_seconds": (
            _("Seconds in a turn"),
            _("How long the offers stand. With 0, each student buys one block in the whole round."),
        ),
        "shares": (
            _("Shares in a block"),
            _("In hundreds. With turns, it is the largest order that a client gives."),
        ),
        "orders": (
            _("Orders allowed for a block"),
            _("With turns, a block lasts this many of them."),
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

    finding_words = {
        "cost_of_free": FindingWords(
            _("What the free router cost on a share, with bargains on offer"),
            _average,
            _(
                "The bargains saved little more than the commission, or the dark pool had enough "
                "for these orders. Ask at what commission the class would switch."
            ),
        ),
        "saving_of_free": FindingWords(
            _("What the free router saved on a share, with few bargains on offer"),
            _average,
            _(
                "The commission was low, or these orders were so large that the free router ran up "
                "the TSE's prices. Ask why size matters."
            ),
        ),
    }

    measures = staticmethod(slides.measures)
    costliest_decisions = staticmethod(decisions.costliest)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        with_turns = [played for played in rounds if has_turns(played.settings)]
        without = [played for played in rounds if not has_turns(played.settings)]
        return turn_slides.slides(with_turns) + slides.slides(without)

    def common_slides(self, activity: Activity) -> Collection[str]:
        return ("rounds",) if has_turns(activity.settings) else super().common_slides(activity)

    def brief(self, facts: m.Facts, words: AnyNarrator) -> dict[str, str]:
        written = {
            "shares": figure(int(facts["shares"])),
            "charge": money(Decimal(facts["charge"]), YEN),
        }
        return facts | written

    def public(self, view: PublicView[Settings, sor.View]) -> Context:
        assert isinstance(view, OffersView | CustomerView)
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
        assert isinstance(game, BestExecution)
        latest = game.executions.tally(entry.actor).latest
        if (
            game.settings.turn_seconds
            and latest
            and (told := answers.result(entry, latest.execution()))
        ):
            return told
        return answers.confirmation(entry, self.words(game.market.setup), game.clients.turn)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.objection(refusal) or super().why_refused(refusal, words)
