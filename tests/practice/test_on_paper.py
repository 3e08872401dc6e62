"""Solves problems as a student would: from the printed words and tables, with no engine."""

import re
from fractions import Fraction
from itertools import cycle
from math import ceil, floor

import pytest

from marketlab.practice.catalog import problem_kinds
from marketlab.practice.sets import LEVELS
from tests.practice.test_problems import problems


def numbers(text):
    found = re.findall(r"(\d[\d,]*(?:\.\d+)?)(?: (\d/\d))?", text)
    return [Fraction(whole.replace(",", "")) + Fraction(part or 0) for whole, part in found]


def number(text):
    return numbers(text or "0")[0]


def take(wanted, offers):
    """Fills from (name, size) in turn."""
    got = {}
    for name, size in offers:
        got[name] = min(size, wanted - sum(got.values()))
    return got


def first_attraction(problem):
    rows = [
        {
            "id": name[0],
            "sign": 1 if side == "buy" else -1,
            "size": number(size),
            "price": number(price),
            "exact": "exactly" in size,
            "dealer": "dealer" in name,
        }
        for name, side, size, price in problem.tables[0].rows
    ]
    ranked = sorted(rows, key=lambda r: (-r["sign"] * r["price"], r["exact"], r["dealer"]))
    queues = {sign: [row for row in ranked if row["sign"] == sign] for sign in (1, -1)}

    def gather(head, price):
        got, left = {}, head["size"]
        for row in queues[-head["sign"]]:
            if (price - row["price"]) * head["sign"] >= 0:
                got[row["id"]] = (
                    0 if row["exact"] and row["size"] > left else min(left, row["size"])
                )
                left -= got[row["id"]]
        return got

    def best(head, price, least):
        sizes = [head["size"]] if head["exact"] else range(int(head["size"]), least - 1, -5000)
        tries = ((size, gather(head | {"size": size}, price)) for size in sizes)
        return next((got for size, got in tries if sum(got.values()) == size), None)

    waiting = [list(queue) for queue in queues.values()]
    while True:
        head = min(filter(None, waiting), key=lambda queue: rows.index(queue[0])).pop(0)
        price = head["price"]
        if got := best(head, price, 5000):
            while better := best(head, price - Fraction(head["sign"], 8), int(sum(got.values()))):
                got, price = better, price - Fraction(head["sign"], 8)
            return head["id"], price, got


def negotiation(problem):
    buyer, seller = problem.tables
    sign = -1 if "B entered first" in problem.story else 1
    _score, size, price = max(
        (number(b) * number(s), number(size), sign * number(buys[0]))
        for buys, sells in zip(buyer.rows, seller.rows, strict=True)
        for size, b, s in zip(buyer.columns[1:], buys[1:], sells[1:], strict=True)
    )
    return next(k for k, text in problem.asks_for.items() if numbers(text) == [size, abs(price)])


def auction(problem):
    """Each trader's shares, its cents, and how many times over the customer gets them."""
    hidden = sorted(problem.tables[0].rows, key=lambda row: -number(row[2]))
    rows = [*hidden, *(row for table in problem.tables[1:] for row in table.rows)]
    copies = 2 if "half match" in problem.story else 1
    offers = [(row[0], min(map(number, [row[1], *row[3:]]))) for row in rows]
    got = take(numbers(problem.story)[2] / copies, offers)
    return {row[0]: (got[row[0]], number(row[2]), copies) for row in rows}


def opening_price(problem):
    rows, close = problem.tables[0].rows, number(problem.story)

    def total(column, accepts):
        return sum(number(r[column]) for r in rows if r[0] == "Market" or accepts(number(r[0])))

    def qualifies(at):
        volume = min(total(1, lambda p: p <= at), total(2, lambda p: p >= at))
        return volume and max(total(1, lambda p: p < at), total(2, lambda p: p > at)) <= volume

    return min(
        filter(qualifies, range(int(close) - 9, int(close) + 10)), key=lambda at: abs(at - close)
    )


def allocation(problem):
    wanted = {}
    for firm, size in problem.tables[0].rows:
        wanted[firm] = wanted.get(firm, 0) + number(size) / 100
    left, got = numbers(problem.story)[1] / 100, dict.fromkeys(wanted, 0)
    for part in [0] * 5 + [3, 2, 1] if "2009" in " ".join(problem.rules) else cycle([0]):
        for firm in sorted(wanted, key=lambda each: -wanted[each]):
            still = wanted[firm] - got[firm]
            dealt = min(left, ceil(still / part) if part else min(1, still))
            got[firm], left = got[firm] + dealt, left - dealt
        if not left:
            break
    return got[problem.question.split()[5]] * 100


def sweep(problem):
    start, left, interval, *_ = *numbers(problem.story), 1000
    column, last = 1 if "to buy" in problem.story else 2, start
    book = [(number(row[0]), number(row[column])) for row in problem.tables[0].rows if row[column]]
    for price, size in sorted(book, reverse=column == 2):
        is_banded = len(problem.rules) == 3 and abs(price - start) > 2 * interval
        if left <= 0 or abs(price - last) > interval or is_banded:
            break
        last, left = price, left - size
    return last


def limits(problem):
    widths, ticks = ([list(map(number, row)) for row in table.rows] for table in problem.tables)
    price, is_up = number(problem.story), bool(re.search("highest|upper", problem.question))
    for _day in range(2 if "tomorrow" in problem.question else 1):
        price += next(width for bound, width in widths if price < bound) * (1 if is_up else -1)
        tick = next(tick for bound, tick in ticks if price <= bound)
        price = (ceil if is_up else floor)(price / tick) * tick
    return price


def routed(problem):
    """Each venue's shares, and its gain on one."""
    size, *day = numbers(problem.story)
    sign, rows = 1 if "to buy" in problem.story else -1, problem.tables[0].rows
    prices = {venue: number(price) for venue, price, _size in rows}
    gain = {venue: (prices["TSE"] - price) * sign for venue, price in prices.items()}
    usable = [r for r in rows if gain[r[0]] >= 0 and f"{r[0]} is down" not in problem.story]
    got = take(size, [(r[0], number(r[2])) for r in sorted(usable, key=lambda r: -gain[r[0]])])
    away = [prices[venue] for venue in got if got[venue] and venue != "TSE"]
    if day and any(price > day[0] if sign > 0 else price < day[1] for price in away):
        got = {"TSE": size}
    return {venue: (got.get(venue, 0), gain[venue]) for venue in prices}


SOLVERS = {
    "attractor": lambda p: first_attraction(p)[0],
    "cycle-price": lambda p: first_attraction(p)[1],
    "cycle-fill": lambda p: first_attraction(p)[2][p.question.split()[4]],
    "negotiation": negotiation,
    "auction-fill": lambda p: auction(p)[p.question.split()[4]][0],
    "auction-improvement": lambda p: sum(n * c * k for n, c, k in auction(p).values()) / 100,
    "auction-fees": lambda p: sum(min(Fraction(n, 100), 5) for n, _c, _k in auction(p).values()),
    "opening-price": opening_price,
    "allocation": allocation,
    "sweep": sweep,
    "limits": limits,
    "routed-split": lambda p: routed(p)[p.question.partition(" on ")[2][:-1]][0],
    "routed-improvement": lambda p: sum(n * gain for n, gain in routed(p).values()),
}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("name", problem_kinds())
def test_the_printed_question_leads_to_the_engines_answer(name, level):
    for problem in problems(name, level):
        assert SOLVERS[name](problem) == problem.answer, (problem.story, problem.tables)
