"""The block desk's labels, and its answers to students and instructors."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines.messages import Cancelled, NothingToCancel, Refused, Side
from engines.optimark import events
from engines.optimark.play import messages as refusals
from engines.optimark.play.game import BlockDesk
from engines.simulation.game import AnyGame
from engines.simulation.messages import Entry, Facts, NotYourOrder
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import DOLLARS
from marketlab.kit.narrator import AnyNarrator, shares
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.live import contexts, slides
from marketlab.markets.optimark.live.amounts import DeskWords, dollars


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
        return {"shares": shares(int(facts["shares"])), "charge": dollars(Decimal(facts["charge"]))}

    def measures(self, played: PlayedRound) -> dict[str, str]:
        return slides.measures(played)

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        return slides.slides(rounds)

    def public(self, view: PublicView[Any, Any]) -> Context:
        return contexts.public(view)

    def own(self, view: SeatView[Any, Any]) -> Context:
        return contexts.own(view)

    def controls(self, view: SeatView[Any, Any]) -> Context:
        return {"editor": contexts.editor(view)}

    def hidden(self, game: Any) -> Context:
        return contexts.hidden(game)

    def answer(self, entry: Entry, game: AnyGame) -> str:
        match entry.events:
            case [events.ProfileEntered()]:
                return _("Sent. Now wait for the cycle.")
            case [Cancelled(), events.ProfileEntered()]:
                return _("Replaced. The new profile is last in line.")
            case [Cancelled()]:
                return _("The profile is withdrawn.")
            case [events.QuoteSet(bid=bid, ask=ask)]:
                facts = {"bid": dollars(bid), "ask": dollars(ask)}
                return _("The public bid is now %(bid)s, and the offer %(ask)s.") % facts
            case [events.CycleStarted(), *_slides]:
                return _("The cycle has run.")
        return super().answer(entry, game)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        match refusal:
            case NotYourOrder() | NothingToCancel():
                return _("You have no profile to withdraw.")
            case refusals.OrderFinished():
                return _("Your order is finished, so there is nothing left to trade.")
            case refusals.NotYourKindOfProfile(side=Side.BUY):
                return _("Your order is to buy, so send a buying profile of class customer.")
            case refusals.NotYourKindOfProfile():
                return _("Your order is to sell, so send a selling profile of class customer.")
            case refusals.BlankProfile(left=left):
                return _(
                    "That accepts nothing. Tap a ready-made profile, or paint a size up to"
                    " %(left)s."
                ) % {"left": full(left)}
            case refusals.ProfileUnchanged():
                return _("That profile is already in, and it keeps its place in line.")
            case refusals.PriceOffGrid(lowest=lowest, highest=highest):
                facts = {"lowest": dollars(lowest), "highest": dollars(highest)}
                return _("Use prices from %(lowest)s to %(highest)s.") % facts
            case refusals.SizeOffGrid(step=step, largest=largest):
                facts = {"step": full(step), "largest": full(largest)}
                return _("Use sizes in steps of %(step)s, up to %(largest)s.") % facts
            case refusals.TooManyRegions(most=most):
                return _("Draw something simpler: the limit is %(most)s regions.") % {"most": most}
            case refusals.TooManyPieces(count=count, most=most):
                return _(
                    "Your Yes squares make %(count)s separate steps or blocks, and this market"
                    " allows %(most)s. Join some up, or paint them Maybe."
                ) % {"count": count, "most": most}
        return super().why_refused(refusal, words)
