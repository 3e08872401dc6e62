"""Turns a strategy into a script."""

import argparse
import os
from collections.abc import Sequence
from contextlib import suppress

from engines.simulation.views import Strategy
from marketlab.client.errors import CannotTrade
from marketlab.client.offline import practise
from marketlab.client.online import trade

MIN_SECONDS = 0.25


def main(
    strategy: Strategy, arguments: Sequence[str] | None = None, *, market: str | None = None
) -> None:
    """With `market`, the strategy is kept out of rooms and activities of any other."""
    parser = argparse.ArgumentParser(description="Trade in a MarketLab room, or practise offline.")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("address", nargs="?", help="the site, such as http://192.168.1.20:8000")
    where.add_argument("--offline", metavar="ACTIVITY", help="play against its robots instead")
    parser.add_argument(
        "--token", default=os.environ.get("MARKETLAB_TOKEN"), help="or set MARKETLAB_TOKEN"
    )
    parser.add_argument("--every", type=float, default=1.0, help="seconds between decisions")
    parser.add_argument("--rounds", type=int, help="stop after this many")
    parser.add_argument("--role", help="offline only")
    parser.add_argument("--seed", type=int, default=1, help="offline only")
    given = parser.parse_args(arguments)
    if not MIN_SECONDS <= given.every <= 600:
        parser.error(f"--every goes from {MIN_SECONDS} to 600 seconds")
    if given.rounds is not None and given.rounds < 1:
        parser.error("--rounds is 1 or more")
    if given.offline is None and not given.token:
        parser.error("give your seat's token with --token, or in MARKETLAB_TOKEN")
    options = {"market": market, "every": given.every, "rounds": given.rounds}
    with suppress(KeyboardInterrupt):
        try:
            if given.offline is not None:
                practise(strategy, given.offline, role=given.role, seed=given.seed, **options)
            else:
                trade(strategy, given.address, given.token, **options)
        except CannotTrade as error:
            raise SystemExit(str(error)) from None
