"""No change to a command, event, view or file may alter or refuse anything old."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Literal, NamedTuple

import msgspec
import pytest

from engines.messages import Event, Record
from marketlab.kit.testing.schemas import (
    breaking_changes,
    extend_snapshot,
    read_snapshot,
    schema_of,
)
from tests.stored.schemas import FOLDER, current

every_snapshot = pytest.mark.parametrize(
    "name", sorted({*current(), *(file.stem for file in FOLDER.glob("*.json"))})
)


@every_snapshot
def test_nothing_stored_is_broken(name):
    assert breaking_changes(read_snapshot(FOLDER / f"{name}.json"), current()[name]) == []


@every_snapshot
def test_additions_are_recorded_so_that_they_are_protected_too(name):
    recorded = read_snapshot(FOLDER / f"{name}.json")
    assert recorded == current()[name], "run: python -m tests.stored.schemas"


def event(*fields, name="Sold"):
    return msgspec.defstruct(name, fields, bases=(Event,), frozen=True)


def record(*fields):
    return msgspec.defstruct("Part", fields, bases=(Record,), frozen=True)


def at_most(limit):
    return Annotated[int, msgspec.Meta(le=limit)]


A, AB = StrEnum("A", ["a"]), StrEnum("Ab", ["a", "b"])
ONE, TWO = NamedTuple("One", [("x", int)]), NamedTuple("Two", [("x", int), ("y", int)])


def changes(old, new, name="event sold"):
    return breaking_changes({name: schema_of(old)}, {name: schema_of(new)})


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ([("size", int)], [("shares", int, 0)], ".size is gone"),
        ([("size", int)], [("size", int), ("fee", int)], ".fee is new, and needs a default"),
        ([("size", int, 1)], [("size", int, 2)], ".size has another default"),
        ([("size", int, 1)], [("size", int)], ".size has another default"),
        ([("size", int)], [("size", int, 1)], ".size has another default"),
        ([("size", int)], [("size", Decimal)], ".size was int, and is decimal"),
        ([("size", int | None)], [("size", int)], ".size can no longer be none"),
        ([("size", at_most(9))], [("size", at_most(8))], ".size has a tighter limit: le = 8"),
        ([("size", int)], [("size", at_most(8))], ".size has a tighter limit: le = 8"),
        ([("kind", AB)], [("kind", A)], ".kind can no longer be 'b'"),
        ([("a", int), ("b", int)], [("b", int), ("a", int)], " has its fields in another order"),
        ([("pair", tuple[int, int])], [("pair", tuple[int])], ".pair has another length"),
        ([("row", ONE)], [("row", TWO)], ".row.y makes the row longer"),
        (
            [("parts", tuple[record(("x", int)), ...])],
            [("parts", tuple[record(("y", int, 0)), ...])],
            ".parts[].x is gone",
        ),
    ],
)
def test_a_break_is_found_and_named(old, new, told):
    (found,) = changes(event(*old), event(*new))
    assert found.startswith(f"event sold{told}")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ([("size", int)], [("size", int), ("fee", int, 0)]),
        ([("size", at_most(8))], [("size", at_most(9))]),
        ([("size", int)], [("size", int | None)]),
        ([("kind", A)], [("kind", AB)]),
        ([("kind", Literal["a"])], [("kind", str)]),
    ],
)
def test_an_addition_is_no_break(old, new):
    assert changes(event(*old), event(*new)) == []


def test_a_renamed_or_removed_event_is_a_break():
    assert changes(event(), event(name="Sale"))
    assert breaking_changes({"event sold": schema_of(event())}, {}) == ["event sold is gone"]


def test_a_view_may_gain_a_field_but_not_lose_one():
    short, long = record(("bid", int)), record(("bid", int), ("ask", int))
    assert changes(short, long, "view") == []
    assert changes(long, short, "view") == ["view.ask is gone"]


def test_a_break_cannot_be_recorded(tmp_path):
    file, first = tmp_path / "market.json", {"event sold": schema_of(event(("size", int)))}
    extend_snapshot(file, first)
    with pytest.raises(ValueError, match="size is gone"):
        extend_snapshot(file, {"event sold": schema_of(event())})
    assert read_snapshot(file) == first
