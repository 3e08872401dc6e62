"""The terms that lessons share. A lesson may define more terms in its own file."""

from functools import cache

from engines.messages import Record
from engines.scenario import fields
from marketlab.kit.exercises.document import parse_toml, record
from marketlab.paths import FIXTURES


class Term(Record, frozen=True):
    term: str
    meaning: str
    japanese: str = ""


@cache
def common_terms() -> dict[str, Term]:
    tables = fields.members(parse_toml((FIXTURES / "glossary.toml").read_bytes()), "")
    return {name: record(Term, table, name) for name, table in tables.items()}
