import pytest

from marketlab.lessons.lesson import read_lesson
from marketlab.paths import ASSETS


@pytest.mark.parametrize("end", [b"\r", b"\r\n", b"\r\r\n"])
def test_paragraphs_survive_every_kind_of_line_end(end):
    lines = (ASSETS / "fixtures/lessons/when-entry-order-matters.toml").read_bytes().splitlines()
    assert read_lesson(end.join(lines)) == read_lesson(b"\n".join(lines))
