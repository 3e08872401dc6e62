from decimal import Decimal

from engines.messages import Cancel, Traded
from engines.simulation import messages as m
from engines.simulation.ledger import Ledger

PRICE = Decimal(20)


def entry(*events, actor=m.HOST, order=None, time_ms=0):
    # Any command with an id tells the ledger whose order that is.
    return m.Entry(0, time_ms, actor, Cancel(order) if order else m.Finish(), list(events))


def parties(*entries):
    return [(trade.buyer, trade.seller) for trade in Ledger(entries).trades]


def test_a_cross_between_two_scripted_orders_is_the_hosts():
    assert parties(
        entry(m.Briefed("seat-1", "crowd", {}), order="o1"),
        entry(order="o2"),
        entry(
            Traded("o1", "o2", PRICE, 5),
            Traded("o3", "o2", PRICE, 5),
            m.Booked("seat-1", "public", PRICE, 5),
            actor="seat-1",
            order="o3",
        ),
    ) == [(m.HOST, m.HOST), ("seat-1", "public")]


def test_a_trade_with_oneself_does_not_take_the_parties_of_a_like_one():
    assert parties(
        entry(actor="seat-1", order="o1"),
        entry(actor="seat-2", order="o2"),
        entry(
            Traded("o3", "o1", PRICE, 1),
            Traded("o3", "o2", PRICE, 1),
            m.Booked("seat-1", "seat-2", PRICE, 1),
            actor="seat-1",
            order="o3",
        ),
    ) == [("seat-1", "seat-1"), ("seat-1", "seat-2")]


def test_a_stand_ins_stretches_and_trades_are_marked_and_are_not_taking_part():
    trade = Traded("a", "b", PRICE, 1), m.Booked("seat-1", "seat-2", PRICE, 1)
    ledger = Ledger(
        [
            entry(m.StoodIn("seat-1"), time_ms=10),
            entry(*trade, actor="seat-1", time_ms=15),
            entry(m.HandedBack("seat-1"), time_ms=20),
            entry(*trade, actor="seat-2", time_ms=25),
            entry(m.StoodIn("seat-1"), time_ms=30),
            entry(time_ms=40),
        ]
    )
    assert ledger.stand_ins == {"seat-1": [(10, 20), (30, 40)]}
    assert [each.stood_in for each in ledger.trades] == [("seat-1",), ()]
    assert [ledger.was_stood_in("seat-1", ms) for ms in (5, 15, 25)] == [False, True, False]
    assert ledger.took_part == {"seat-2"}
