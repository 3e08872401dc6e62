"""Primex's game in a live room: its labels, and the parts that draw and debrief it."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines.messages import Refused, Side
from engines.primex.play.contest import CONTEST
from engines.primex.play.game import PrimexGame
from engines.primex.play.settings import Settings
from engines.primex.play.view import MarketView, Seat
from engines.primex.refusals import NoSuchAuction
from engines.simulation.activity import Activity
from engines.simulation.game import AnyGame
from engines.simulation.messages import HOST, Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView
from marketlab.kit.live import Decision, FindingWords, LiveMarket
from marketlab.kit.money import money
from marketlab.kit.narrator import AnyNarrator, paragraph
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.primex.live import answers, contexts, decisions, slides
from marketlab.markets.primex.live.figures import in_cents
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
        "costs": gettext_lazy("Your own costs"),
        "elsewhere": gettext_lazy("What clients were offered elsewhere"),
        "fee_share": gettext_lazy("Your share of others' fees"),
        "fees": gettext_lazy("Fees"),
        "unfinished": gettext_lazy("Charge for shares left over"),
    }
    setting_labels = {
        "seconds_between_orders": (
            gettext_lazy("Seconds between orders"),
            gettext_lazy("A wave lasts four times this: up to three scripted orders, and a pause."),
        ),
        "spread_cents": (
            gettext_lazy("Spread, in cents"),
            gettext_lazy("The public ask less the public bid."),
        ),
        "minimums": (
            gettext_lazy("Customers may ask for a minimum"),
            gettext_lazy("Scripted customers then secretly ask for one to three price steps."),
        ),
        "indications": (
            gettext_lazy("The crowd may leave hidden offers"),
            gettext_lazy("These indications trade before any response, best price first."),
        ),
        "own_costs": (
            gettext_lazy("Private costs"),
            gettext_lazy("Each wave deals everyone a new cost, and clients come with the waves."),
        ),
        "crowd_per_lot": (
            gettext_lazy("Crowd members for each lot"),
            gettext_lazy("With fewer, scripted orders are larger, and more people win each one."),
        ),
        "informed_percent": (
            gettext_lazy("Informed orders, in percent"),
            gettext_lazy("Scripted customers who know the news, in a round with no clue."),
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
    contest = CONTEST
    finding_words = {
        "minimums": FindingWords(
            gettext_lazy("Extra improvement with minimums, against a race"),
            in_cents,
            gettext_lazy(
                "The crowd may have given cents away in the race, where they win nothing. Ask who "
                "offered more than the quote, and why."
            ),
        ),
        "indications": FindingWords(
            gettext_lazy("Extra improvement with hidden offers, against a race"),
            in_cents,
            gettext_lazy(
                "Few may have left hidden offers, so that none had to outbid another. Ask who "
                "left one, and how they chose its price."
            ),
        ),
        "easier_to_win": FindingWords(
            gettext_lazy("How much more often a try won an informed order"),
            lambda gap: _("%(gap)s percentage points") % {"gap": f"{100 * gap:z.0f}"},
            gettext_lazy(
                "Ordinary orders are harder to win only when others tell them apart and race for "
                "them. Ask who used the tally."
            ),
        ),
        "choosing_pays": FindingWords(
            gettext_lazy("What choosier traders earned more, in a round"),
            lambda dollars: money(Decimal(round(dollars)), CURRENCY),
            gettext_lazy(
                "Nearly everyone may have chosen alike, which leaves speed to decide. Ask what "
                "would have happened to someone who took every order."
            ),
        ),
        "wider_spread": FindingWords(
            gettext_lazy("The crowd's extra profit a share with a wider spread"),
            in_cents,
            gettext_lazy(
                "The wider spread may have tempted the crowd into orders that always know the "
                "news. Ask what spread those would need."
            ),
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

    def common_slides(self, activity: Activity) -> Collection[str]:
        """Prices never stray from the quote here, and one role has no gains to compare."""
        return ("gains", "rounds") if len(activity.roles) > 1 else ()

    def costliest_decisions(self, played: PlayedRound) -> Mapping[str, Decision]:
        return decisions.costliest(played)

    def public(self, view: PublicView[Settings, MarketView]) -> Context:
        return contexts.public(view)

    def own(self, view: Seat) -> Context:
        return contexts.own(view)

    def controls(self, view: Seat) -> Context:
        return contexts.controls(view)

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, PrimexGame)
        return contexts.hidden(game)

    def levers(self, game: AnyGame) -> Context:
        return {"quote": game.market.view()}

    def answer(self, entry: Entry, game: AnyGame) -> str:
        if entry.actor == HOST:
            return super().answer(entry, game)
        view: Seat = game.seat_view(entry.actor)
        if not entry.refusal:
            return paragraph(answers.accepted(entry, view))
        match entry.refusal:
            case NoSuchAuction(_id, auction) if margin := answers.too_late(auction, view):
                return margin
        return super().answer(entry, game)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return answers.refused(refusal) or super().why_refused(refusal, words)
