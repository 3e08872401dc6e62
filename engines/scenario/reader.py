"""Reads a scenario file, or says where and why it is not one."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Final

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Command, Wait, by_tag
from engines.registry import engines_by_name
from engines.scenario import fields
from engines.scenario.model import FORMAT, Paragraph, Scenario, Title
from engines.scenario.syntax import parse_json

MAX_STEPS: Final = 200_000
MAX_WAITING_DAYS: Final = 14
_SECONDS_PER_DAY: Final = 86_400

_REQUIRED = ("format", "market", "setup", "steps")
_OPTIONAL = ("title", "source", "expect")


def read_scenario(data: bytes | str) -> Scenario:
    """The scenario in a file's contents. Raises `InputError` with the place and the cause."""
    return scenario_from(parse_json(data))


def scenario_from(document: object) -> Scenario:
    """The scenario in a value that `parse_json` gave."""
    top = fields.members(document, "")
    fields.check_format(top, FORMAT)
    fields.check_keys(top, (*_REQUIRED, *_OPTIONAL), _REQUIRED, "")
    engine = fields.keyword(top["market"], engines_by_name(), "market")
    types: dict[str, Any] = {"title": Title, "source": Paragraph, "expect": engine.expectation_type}
    scenario = Scenario(
        market=engine.name,
        setup=fields.convert(top["setup"], engine.setup_type, "setup"),
        steps=_read_steps(top["steps"], engine.command_types),
        **{
            key: fields.convert(top[key], kind, key)
            for key, kind in types.items()
            if top.get(key) is not None
        },
    )
    try:
        scenario.new_market()
    except InputError as error:
        error.place = f"setup.{error.place}".rstrip(".")
        raise
    return scenario


def _read_steps(value: object, command_types: tuple[type[Command], ...]) -> tuple[Command, ...]:
    known = by_tag(command_types)
    steps = []
    waited = Decimal(0)
    for index, entry in enumerate(fields.items(value, "steps", MAX_STEPS)):
        place = f"steps[{index}]"
        step = read_step(entry, known, place)
        if isinstance(step, Wait):
            waited += max(step.seconds, Decimal(0))
            if waited > MAX_WAITING_DAYS * _SECONDS_PER_DAY:
                raise InputError(
                    _("the waits add up to more than the limit of %(days)s days"),
                    f"{place}.seconds",
                    days=MAX_WAITING_DAYS,
                )
        steps.append(step)
    return tuple(steps)


def read_step(entry: object, known: Mapping[str, type[Command]], place: str) -> Command:
    given = fields.members(entry, place)
    if "do" not in given:
        raise fields.missing("do", place)
    kind = fields.keyword(given.pop("do"), known, f"{place}.do")
    return fields.build(kind, given, place)
