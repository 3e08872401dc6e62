"""The experiments in words. Every question has an answer for each way that it can come out."""

from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from marketlab.compare.plans import PREDICTIONS
from marketlab.kit.types import Text


class Question(NamedTuple):
    text: Text
    measured: Text
    up: Text
    down: Text

    def answer(self, sign: int) -> str:
        return str({1: self.up, -1: self.down, 0: _("There is no clear difference.")}[sign])

    def choices(self) -> list[tuple[str, str]]:
        return [(value, self.answer(sign)) for value, sign in PREDICTIONS.items()]


class Threshold(NamedTuple):
    reached: Text
    never: Text


@dataclass(frozen=True)
class Guide:
    market: str
    title: Text
    teaser: Text
    argument: Text
    source: Text
    method: Text
    along: Text
    chart: Text
    lines: dict[str, Text]
    questions: dict[str, Question]
    caution: Text
    arm: Text
    """Names one arm, from its `market` and the fields of its conditions."""
    threshold: Threshold | None = None

    @property
    def first_question(self) -> Question:
        return next(iter(self.questions.values()))


_BLOCK = Guide(
    market="optimark",
    title=_("When does a block do better in OptiMark?"),
    teaser=_("Does it pay to hide a large order? And how many other traders does it take?"),
    argument=_(
        "A block is an order so large that showing it moves the price. OptiMark was built to let "
        "blocks meet unseen. It closed within two years, and reports blamed a lack of users."
    ),
    source=_("The source is Masahiro Yoshikawa’s paper of 1999, and later reports."),
    method=_(
        "You wait patiently to buy 40,000 shares, once in OptiMark and once on the open Tokyo "
        "book, among 10 to 120 other traders. Two controls follow: the same block when market "
        "makers ignore the orders that they see, and a small order of 2,000 shares."
    ),
    along=_("Other traders"),
    chart=_("What OptiMark saved you against the Tokyo book. Above zero, OptiMark was cheaper."),
    lines={
        "block": _("Block"),
        "unnoticed": _("Block that makers ignore"),
        "small": _("Small order"),
    },
    questions={
        "saving": Question(
            _("Among 120 other traders, where does the block cost less?"),
            _("Saving in OptiMark"),
            _("The block costs less in OptiMark."),
            _("The block costs less on the Tokyo book."),
        ),
        "crowd": Question(
            _("Does OptiMark need a crowd?"),
            _("Saving among 120 traders, less the saving among 10"),
            _("OptiMark compares better in a crowd."),
            _("OptiMark compares worse in a crowd."),
        ),
        "unnoticed": Question(
            _("What if showing the block did no harm?"),
            _("Saving among 120 traders when makers ignore visible orders"),
            _("OptiMark is cheaper even then."),
            _("The Tokyo book is then cheaper."),
        ),
    },
    threshold=Threshold(
        _("%(line)s: OptiMark was clearly cheaper from %(setting)s traders up."),
        _("%(line)s: even in the largest crowd, OptiMark was not clearly cheaper."),
    ),
    caution=_(
        "How strongly makers react to a visible order is our assumption, so compare the two block "
        "lines. Real traders would also hide a block on the book by showing a slice at a time, and "
        "these robots never find a profile hard to draw."
    ),
    arm=_("%(market)s: %(size)s shares, %(traders)s traders, reaction %(leak_percent)s%%"),
)

_HIDDEN = Guide(
    market="primex",
    title=_("Does hidden interest widen the spread?"),
    teaser=_("Primex improves on the public quote. What if that makes the quote itself worse?"),
    argument=_(
        "The spread is the gap between the public bid and ask. In Primex, hidden indications trade "
        "ahead of whoever made that quote. The source warns that this weakens the reason to quote, "
        "so that customers may get an improvement on a spread that has grown."
    ),
    source=_("The source is Masahiro Yoshikawa’s paper of 2002."),
    method=_(
        "We move from none to 80% of the market makers’ capital out of the public quote and into "
        "hidden indications. Those who still quote are not told. Over seven sessions they set "
        "their spread from what their own trades have cost them, and we measure the last."
    ),
    along=_("Makers’ capital that hides, %"),
    chart=_("The change from a market where nothing hides. Above zero is wider, or dearer."),
    lines={"spread": _("Quoted spread"), "cost": _("Cost to natural traders")},
    questions={
        "spread": Question(
            _("When 80% hides, what happens to the quoted spread?"),
            _("Change in the spread"),
            _("The spread gets wider."),
            _("The spread gets narrower."),
        ),
        "cost": Question(
            _("Do ordinary customers end up better off, as Primex promised?"),
            _("Change in what they pay beyond the midpoint"),
            _("They pay more."),
            _("They pay less."),
        ),
    },
    caution=_(
        "These quoters widen only when the trades left to them lose more a share. They have no "
        "fixed costs to spread over fewer trades, and the hidden makers cannot pick out harmless "
        "customers. Either could widen a real spread. Hidden makers pay Primex’s fee, and pass "
        "it on. The quote also shrinks as capital leaves it, which the spread does not show."
    ),
    arm=_("%(market)s: %(hidden_percent)s%% hidden"),
)

_SHOCK = Guide(
    market="arrowhead",
    title=_("What does the sequential trade quote do to a shock?"),
    teaser=_("A pause can save the market from a mistake. Can it also hold back the truth?"),
    argument=_(
        "When Tokyo’s matching became instant in 2010, one order could run through the whole book. "
        "So the exchange added a brake: once an order has moved this stock 4%, it shows a "
        "sequential trade quote and waits up to a minute for sellers."
    ),
    source=_("The source is the exchange’s pamphlet of 2009."),
    method=_(
        "One huge buy order hits the book, with the brake and without. In one case it is a "
        "mistake, and the true value stays put. In the other the value really has jumped, and "
        "market makers hear so two minutes later. The smallest order never reaches the brake."
    ),
    along=_("Shares in the shock"),
    chart=_("What the brake changed. Below zero is a smaller jump, or a price nearer the truth."),
    lines={
        "peak": _("Highest price, mistake"),
        "mistake": _("Price error, mistake"),
        "news": _("Price error, real news"),
    },
    questions={
        "peak": Question(
            _("Someone buys 180,000 shares by mistake. What does the brake do to the top price?"),
            _("Change in the highest trade"),
            _("The price peaks higher with the brake."),
            _("The price peaks lower with the brake."),
        ),
        "mistake": Question(
            _("After that mistake, how near does the price stay to the true value?"),
            _("Change in the average error over two minutes"),
            _("The brake keeps it further away."),
            _("The brake keeps it nearer."),
        ),
        "news": Question(
            _("And if the order carries real news?"),
            _("Change in the average error over two minutes"),
            _("The brake keeps the price further from the truth."),
            _("The brake brings the price nearer to the truth."),
        ),
    },
    caution=_(
        "A pause helps only if sellers come during it, and our makers always do, every 15 seconds. "
        "Nobody here panics, or hurries to trade before the brake. To remove the brake we send the "
        "order as slices in one instant, which the rules of 2010 judge one by one."
    ),
    arm=_("%(market)s: %(size)s shares, value up %(jump_ticks)s yen"),
)

_LATENCY = Guide(
    market="routing",
    title=_("What does routing gain as venues get slower?"),
    teaser=_("A router sees a better price elsewhere. Will it still be there on arrival?"),
    argument=_(
        "A router splits your order between the exchange and private venues, whose finer price "
        "steps can save you a little. The broker offers it for that saving, and warns that quotes "
        "may move while the parts travel."
    ),
    source=_("The source is Rakuten Securities’ description of its routers, 2025."),
    method=_(
        "You buy 2,000 shares at once. The exchange’s part lands immediately, and the others take "
        "up to half a second. Market makers who are hit on the exchange reprice elsewhere, "
        "typically after 20 milliseconds (thousandths of a second)."
    ),
    along=_("Delay to the private venues, milliseconds"),
    chart=_("What the router saved you. Below zero, it cost you."),
    lines={
        "router": _("Against no router"),
        "one_book": _("Against one unsplit book"),
    },
    questions={
        "slower": Question(
            _("What does half a second of delay do to the router’s saving?"),
            _("Saving at 500 milliseconds, less the saving at none"),
            _("The saving grows."),
            _("The saving shrinks."),
        ),
        "instant": Question(
            _("With no delay, is the router worth using?"),
            _("Saving against sending it all to the exchange"),
            _("The router saves money."),
            _("The router costs money."),
        ),
        "one_book": Question(
            _("With slow venues, would one unsplit book have served you better?"),
            _("Saving at 500 milliseconds against one book"),
            _("The split market with a router is cheaper."),
            _("One book is cheaper."),
        ),
    },
    caution=_(
        "What matters is the delay beside the makers’ reaction time, which is our assumption: read "
        "the shape of the lines and not the milliseconds. A cleverer router would time its parts "
        "to land together. The new venues here bring no new capital and no dark pool."
    ),
    arm=_("%(market)s: %(delay_ms)s ms"),
)

GUIDES = {"block": _BLOCK, "hidden": _HIDDEN, "shock": _SHOCK, "latency": _LATENCY}

MARKET_ASSUMPTIONS = {
    "optimark": _("In OptiMark, makers see no waiting orders."),
    "primex": _("In Primex, makers see the orders in its auctions, and the market charges a fee."),
}
"""What the model assumes of one market alone. It is shown only if that market takes part."""
