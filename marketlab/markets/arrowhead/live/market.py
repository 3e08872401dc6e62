"""Connects the Tokyo games to a live room."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from engines.arrowhead import View
from engines.arrowhead.play.contest import CONTEST
from engines.arrowhead.play.game import TokyoGame
from engines.arrowhead.play.settings import Settings
from engines.arrowhead.play.view import Board, Seat
from engines.messages import Refused
from engines.simulation.game import AnyGame
from engines.simulation.messages import Entry, Facts
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import FindingWords, LiveMarket
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.live import contexts, decisions, slides
from marketlab.markets.arrowhead.live.answers import RoomWords, confirmation, objection


def _yen(figure: float) -> str:
    return money(Decimal(figure), YEN)


class LiveArrowhead(LiveMarket):
    game = TokyoGame
    contest = CONTEST
    currency = YEN
    words = RoomWords
    score_labels = {
        "gain": _("Gap between worth and price"),
        "fees": _("Fees"),
        "commission": _("Commission"),
        "unfinished": _("Charge for unfinished shares"),
        "luck": _("Evening out lucky and unlucky values"),
    }
    setting_labels = {
        "rules": (_("Year of the rules"), _("Which of the exchange's rule sets is in force.")),
        "shares": (
            _("Shares for each student"),
            _("How many each may buy or sell in a round, or in each period."),
        ),
        "preopen_seconds": (
            _("Seconds before the bell"),
            _("Orders gather for the opening auction. With 0 there is no auction."),
        ),
        "value_spread": (
            _("Spread of private values"),
            _("Buyers' and sellers' values lie up to this many yen either side of the middle."),
        ),
        "overnight_move": (
            _("Largest overnight move"),
            _("How far the middle value may be from ¥150. Over 5, a special quote is likely."),
        ),
        "news_second": (_("Second of the news"), _("Brokers get their clients' orders then.")),
        "news_change": (
            _("Size of the news"),
            _("Yen added to a share's value. Negative is bad news, and 0 is none."),
        ),
        "unfinished_charge": (
            _("Charge for an unfinished share"),
            _("Yen that a broker loses for each share left at the end."),
        ),
        "fee": (_("Fee"), _("Yen for each share traded, up to 5.")),
        "period_seconds": (
            _("Seconds in a period"),
            _("Each period brings everyone new shares. With 0, one set lasts the whole round."),
        ),
        "headline_size": (
            _("Largest headline"),
            _("Each period starts with a headline that claims up to this many yen. 0 is none."),
        ),
        "commission": (_("Commission"), _("Yen that a broker earns for each share traded.")),
        "chaser_delay_seconds": (
            _("Seconds before robots chase a headline"),
            _("With 0, they are usually ahead of every student."),
        ),
        "quote_seconds": (
            _("Seconds that a quote waits"),
            _("The market's clock then skips the rest. With 0, a quote waits its real minutes."),
        ),
        "within_values": (
            _("Refuse orders beyond a student's own value"),
            _("Nobody can then trade at a loss, by mistake or to help a friend."),
        ),
    }
    finding_words = {
        "jump": FindingWords(
            _("Extra jump in a headline's first 2 seconds, since arrowhead"),
            _yen,
            _(
                "Orders against the headline may have come fast enough to hold the price. "
                "Ask who traded against the robots, and why."
            ),
        ),
        "limit_advantage": FindingWords(
            _("What a limit scored over any price, per order, since arrowhead"),
            _yen,
            _(
                "Market orders may have been few, and sent on headlines that proved true. "
                "Ask what they would have cost on a false rumour."
            ),
        ),
        "auction_closer": FindingWords(
            _("How much nearer the equilibrium the auction traded"),
            _yen,
            _(
                "Many may have held back from the auction, or named prices far from their values. "
                "Ask what they risked by naming their true value."
            ),
        ),
    }

    measures = staticmethod(slides.measures)
    common_slides = staticmethod(slides.common_slides)
    slides = staticmethod(slides.slides)
    costliest_decisions = staticmethod(decisions.costliest)

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        return {"shares": shares(int(facts["shares"]))} if facts else {}

    def public(self, view: PublicView[Settings, View]) -> Context:
        assert isinstance(view, Board)
        return contexts.ladder(view)

    def own(self, view: SeatView[Settings, View]) -> Context:
        assert isinstance(view, Seat)
        return contexts.ticket(view)

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, TokyoGame)
        return contexts.secrets(game)

    def answer(self, entry: Entry, game: AnyGame) -> str:
        words = self.words(game.market.setup)
        if entry.refusal:
            return self.why_refused(entry.refusal, words)
        own_id = entry.command.named_id
        own = (event for event in entry.events if event.named_id == own_id)
        waiting = next(filter(None, map(confirmation, own)), "")
        told = paragraph([self._own_fills(entry, words), waiting])
        return told or super().answer(entry, game)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        return objection(refusal) or super().why_refused(refusal, words)
