"""Turns a strategy into a script."""

import argparse
import os
from collections.abc import Sequence
from contextlib import suppress

from engines.simulation.views import Strategy
from marketlab.client.offline import NoSuchChoice, practise
from marketlab.client.online import TokenRefused, trade

MIN_SECONDS = 0.25


def main(strategy: Strategy, arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Trade in a MarketLab room, or practise offline.")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("address", nargs="?", help="the site, such as http://192.168.1.20:8000")
    where.add_argument("--offline", metavar="ACTIVITY", help="play against its robots instead")
    parser.add_argument("--token", default=os.environ.get("MARKETLAB_TOKEN"))
    parser.add_argument("--every", type=float, default=1.0, help="seconds between decisions")
    parser.add_argument("--rounds", type=int, help="stop after this many")
    parser.add_argument("--role", help="offline only")
    parser.add_argument("--seed", type=int, default=1, help="offline only")
    given = parser.parse_args(arguments)
    if not MIN_SECONDS <= given.every <= 600:
        parser.error(f"--every goes from {MIN_SECONDS} to 600 seconds")
    if not given.offline and not (given.token and given.token.isascii()):
        parser.error("give your seat's token with --token, or in MARKETLAB_TOKEN")
    with suppress(KeyboardInterrupt):
        try:
            if given.offline:
                options = {"role": given.role, "seed": given.seed, "every": given.every}
                practise(strategy, given.offline, **options)
            else:
                trade(strategy, given.address, given.token, every=given.every, rounds=given.rounds)
        except (TokenRefused, NoSuchChoice) as error:
            raise SystemExit(str(error)) from None
