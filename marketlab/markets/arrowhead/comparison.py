"""One list of steps, run under each of the three rule sets."""

from functools import lru_cache

from msgspec.structs import replace

from engines import arrowhead as tse
from engines.errors import InputError
from engines.market import Timed
from engines.messages import Command, Refused, TimePassed
from marketlab.kit.types import Context
from marketlab.markets.arrowhead import chart, tape
from marketlab.markets.arrowhead.picture import RULE_NAMES
from marketlab.markets.arrowhead.timers import wait_until
from marketlab.web.errors import explain

MAX_TIMERS = 30
TAPE_ROWS = 7


def comparison(setup: tse.Setup, steps: tuple[Command, ...]) -> list[Context]:
    columns: list[Context] = []
    printed: dict[tse.Rules, list[tape.Print]] = {}
    for rules, name in RULE_NAMES.items():
        column: Context = {"rules": rules, "name": name, "is_own": rules == setup.rules}
        columns.append(column)
        try:
            history = _history(_under(rules, setup), steps)
        except InputError as error:
            column["problem"] = explain(error)
            continue
        printed[rules] = tape.prints(history)
        column["receipt"] = tape.receipt(steps, history)
        column["refusals"] = sum(isinstance(event, Refused) for _time_ms, event in history)
        column["tape"] = tape.tape_rows(printed[rules][-TAPE_ROWS:])

    drawn = [each for run in printed.values() for each in run[-chart.MAX_POINTS :]]
    end_ms = max((each.time_ms for each in drawn), default=0)
    scale = chart.Scale.around([setup.base_price, *(each.price for each in drawn)], 0, end_ms)
    for column in columns:
        if (run := printed.get(column["rules"])) is not None:
            column["chart"] = chart.price_chart(setup.base_price, run, [], scale, scale.end_ms)
    return columns


def _under(rules: tse.Rules, setup: tse.Setup) -> tse.Setup:
    ticks = setup.ticks if rules is tse.Rules.TODAY else tse.Ticks.STANDARD
    return replace(setup, rules=rules, ticks=ticks)


@lru_cache(maxsize=12)
def _history(setup: tse.Setup, steps: tuple[Command, ...]) -> tuple[Timed, ...]:
    """The steps' events, and then those of the timers for as long as they lead to a trade."""
    market = tse.Arrowhead(setup)
    history: list[Timed] = []

    def apply(command: Command) -> bool:
        time_ms, events = market.now_ms, market.apply(command)
        for event in events:
            time_ms = event.now_ms if isinstance(event, TimePassed) else time_ms
            history.append(Timed(time_ms, event))
        return any(isinstance(event, tse.Trade) for event in events)

    for step in steps:
        apply(step)
    kept = len(history)
    for _timer in range(MAX_TIMERS):
        if (due_ms := market.next_timer_ms()) is None:
            break
        if apply(wait_until(due_ms, market)):
            kept = len(history)
    return tuple(history[:kept])
