"""The dates of the timeline page."""

from functools import cache

from engines.messages import Record
from engines.scenario import fields
from marketlab.kit.exercises.document import parse_toml
from marketlab.paths import FIXTURES


class Milestone(Record, frozen=True):
    date: str
    title: str
    text: str
    market: str


@cache
def milestones() -> tuple[Milestone, ...]:
    top = fields.members(parse_toml((FIXTURES / "timeline.toml").read_bytes()), "")
    return fields.convert(top["milestones"], tuple[Milestone, ...])
