"""Drives the Primex sandbox without a browser."""

import re
from decimal import Decimal
from html import unescape

from engines import primex as px
from engines.scenario import Scenario
from marketlab.sandbox import links, moves


def scenario(*steps, bid="20", ask="20.10", **traders):
    traders = {"Marlow": px.Trader(pamm=True, firm="House"), **traders}
    setup = px.Setup(Decimal(bid), 1000, Decimal(ask), 1000, traders)
    return Scenario(market="primex", setup=setup, steps=steps)


def reply(run, **fields):
    fields = {"state": links.pack(run), **fields}
    sent = {name.replace("show_", "show-"): [str(value)] for name, value in fields.items()}
    return moves.answer(moves.Request("primex", sent, {}))


def scenario_in(html):
    return links.unpack(re.search(r'name="state" value="([^"]+)"', html)[1])


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())
