"""The tutorial's code is the example's."""

import re
from textwrap import dedent

from tests.server import ROOT

TUTORIAL = (ROOT / "docs/developing/markets.md").read_text(encoding="utf-8")
# A block of code comes straight after a link to its file.
BLOCKS = re.findall(r"(?:\]\(([^)]+)\):\n\n)?```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL)


def excerpts(file, length):
    lines = file.read_text(encoding="utf-8").splitlines(keepends=True)
    return {dedent("".join(lines[start : start + length])) for start in range(len(lines))}


def test_every_block_of_code_is_an_excerpt_of_the_file_that_it_names():
    code = [(link, text) for link, language, text in BLOCKS if language not in ("sh", "text")]
    assert len(code) > 10
    for link, text in code:
        assert link.startswith("../../examples/posted_price/"), text
        file = ROOT / "docs/developing" / link
        assert text in excerpts(file, text.count("\n")), f"{link} no longer has:\n{text}"
