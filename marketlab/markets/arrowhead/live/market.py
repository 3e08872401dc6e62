"""The room's questions about this market, answered."""

from collections.abc import Sequence
from typing import Any, Final

from django.utils.translation import gettext_lazy as _

from engines.arrowhead.play.game import TokyoGame
from engines.arrowhead.play.settings import SIDES
from engines.messages import Refused
from engines.simulation.game import AnyGame
from engines.simulation.messages import HOST, Entry, Facts
from engines.simulation.records import PlayedRound
from engines.simulation.round import is_robot
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import YEN
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.live import auction_slides, contexts, news_slides
from marketlab.markets.arrowhead.live.answers import RoomWords, confirmation, objection

TRADERS_SHOWN: Final = 40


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

    def brief(self, facts: Facts, words: AnyNarrator) -> dict[str, str]:
        return {"shares": shares(int(facts["shares"]))} if facts else {}

    def measures(self, played: PlayedRound) -> dict[str, str]:
        return auction_slides.measures(played) | news_slides.measures(played)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        return auction_slides.slides(rounds) + news_slides.slides(rounds)

    def public(self, view: PublicView[Any, Any]) -> Context:
        return contexts.ladder(view)

    def own(self, view: SeatView[Any, Any]) -> Context:
        return contexts.ticket(view)

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, TokyoGame)
        traders = [name for name, account in game.accounts.items() if account.role in SIDES]
        return {
            "equilibrium": game.schedules().equilibrium(),
            "injected": game.market.view(HOST).orders,
            "traders": [
                {
                    "trader": trader,
                    "is_robot": is_robot(trader),
                    "side": SIDES[game.accounts[trader].role],
                    "worths": list(dict.fromkeys(game.worths(trader))),
                    "traded": game.accounts[trader].volume,
                    "orders": game.market.view(trader).orders,
                }
                for trader in traders[:TRADERS_SHOWN]
            ],
            "not_shown": max(len(traders) - TRADERS_SHOWN, 0),
        }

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
