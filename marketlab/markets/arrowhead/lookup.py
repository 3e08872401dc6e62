"""The tick, daily limit and renewal interval for one price, under each rule set."""

from decimal import Decimal

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.errors import InputError
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.picture import RULE_NAMES
from marketlab.web.errors import explain
from marketlab.web.numbers import THOUSANDS, read_number

DEFAULT_PRICE = "2,001"


def look_up(typed: str) -> Context:
    try:
        price = read_number(typed, THOUSANDS)
    except InputError as error:
        return {"problem": explain(error)}
    if price is None:
        return {"problem": _("Type a price in yen, such as 2,001 or 999.9.")}
    rows = [_row(str(name), rules, price, tse.Ticks.STANDARD) for rules, name in RULE_NAMES.items()]
    rows.append(_row(_("2024, a large stock"), tse.Rules.TODAY, price, tse.Ticks.SMALL))
    return {"price": figure(price), "rows": rows}


def _row(name: str, rules: tse.Rules, price: Decimal, ticks: tse.Ticks) -> Context:
    try:
        facts = tse.look_up(rules, price, ticks)
    except InputError as error:
        cause = explain(InputError(error.template, "", **error.facts))
        return {"name": name, "problem": _("Not a possible price: %(cause)s.") % {"cause": cause}}
    return {
        "name": name,
        "tick": figure(facts.tick),
        "on_tick": facts.on_tick,
        "width": figure(facts.limit_width),
        "low": figure(facts.limits.low),
        "high": figure(facts.limits.high),
        "interval": figure(facts.interval),
    }
