"""Each student's costliest period, in words."""

from django.utils.translation import gettext as _

from engines.arrowhead.play.regrets import Regret, worst_regrets
from engines.simulation.records import PlayedRound
from marketlab.kit.live import Decision
from marketlab.kit.narrator import paragraph, shares
from marketlab.markets.arrowhead.live.headlines import SOURCES
from marketlab.markets.arrowhead.live.period_parts import yen


def costliest(played: PlayedRound) -> dict[str, Decision]:
    return {trader: _decision(regret) for trader, regret in worst_regrets(played).items()}


def _decision(regret: Regret) -> Decision:
    limits = regret.attempt.limits
    time_ms = limits[-1].time_ms if limits else regret.period.began_ms
    made = paragraph([_setting(regret), _order(regret), _result(regret)])
    return Decision(time_ms, made, _alternative(regret), regret.cost)


def _setting(regret: Regret) -> str:
    worth = yen(regret.attempt.worth)
    if headline := regret.period.headline:
        return _(
            "%(source)s: from %(before)s to %(claimed)s. A share proved to be worth %(worth)s."
        ) % {
            "source": SOURCES[headline.source],
            "before": yen(headline.before),
            "claimed": yen(headline.claimed),
            "worth": worth,
        }
    if regret.period.is_call:
        return _("Before the bell, a share was worth %(worth)s to you.") % {"worth": worth}
    return _("In continuous trading, a share was worth %(worth)s to you.") % {"worth": worth}


def _order(regret: Regret) -> str:
    if not (limits := regret.attempt.limits):
        return _("You sent no order.")
    if limits[-1].price is None:
        return _("You took any price.")
    return _("Your last limit was %(price)s.") % {"price": yen(limits[-1].price)}


def _result(regret: Regret) -> str:
    attempt = regret.attempt
    if not attempt.traded:
        return _("It did not trade.") if attempt.limits else ""
    return _("You traded %(shares)s at %(price)s, and scored %(gain)s.") % {
        "shares": shares(attempt.traded),
        "price": yen(attempt.cost / attempt.traded),
        "gain": yen(attempt.gain),
    }


def _alternative(regret: Regret) -> str:
    if regret.period.headline:
        advice = _("Weighing the headline by its chance gave a limit of %(limit)s.")
    elif regret.period.is_call:
        advice = _("You could have named your value, %(limit)s, and traded at the auction's price.")
    else:
        advice = _("Going by the last price, you could have waited at %(limit)s.")
    if regret.traded:
        result = _("Had the others done the same as they did, that would have scored %(gain)s.")
    else:
        result = _("Even if it had not traded, you would have been better off, with %(gain)s.")
    facts = {"limit": yen(regret.limit), "gain": yen(regret.gain)}
    return paragraph([advice % facts, result % facts])
