"""Connects the Tokyo games to a live room."""

from django.utils.translation import gettext_lazy as _

from engines.arrowhead import View
from engines.arrowhead.play.game import TokyoGame
from engines.arrowhead.play.settings import Settings
from engines.arrowhead.play.view import Seat
from engines.messages import Refused
from engines.simulation.game import AnyGame
from engines.simulation.messages import Entry, Facts
from engines.simulation.views import PublicView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import YEN
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.live import contexts, slides
from marketlab.markets.arrowhead.live.answers import RoomWords, confirmation, objection


class LiveArrowhead(LiveMarket):
    game = TokyoGame
    currency = YEN
    words = RoomWords
    score_labels = {
        "gain": _("Gap between worth and price"),
        "fees": _("Fees"),
        "unfinished": _("Charge for unfinished shares"),
        "luck": _("Evening out lucky and unlucky values"),
    }
    setting_labels = {
        "rules": (_("Year of the rules"), _("Which of the exchange's rule sets is in force.")),
        "shares": (_("Shares for each student"), _("How many each may buy or sell in a round.")),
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
    }

    measures = staticmethod(slides.measures)
    slides = staticmethod(slides.slides)

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        return {"shares": shares(int(facts["shares"]))} if facts else {}

    def public(self, view: PublicView[Settings, View]) -> Context:
        return contexts.ladder(view)

    def own(self, view: Seat) -> Context:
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
