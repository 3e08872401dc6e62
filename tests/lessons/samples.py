"""The manual's own example, which the tests vary."""

import re
from pathlib import Path

from marketlab.lessons.catalog import LessonFile
from marketlab.paths import FIXTURES

LESSONS = FIXTURES / "lessons"
_MANUAL = (Path(__file__).parents[2] / "docs/teaching/authoring.md").read_text(encoding="utf-8")
SAMPLE = re.search(r"```toml\n(.*?)```", _MANUAL, re.DOTALL)[1]


def varied(old="", new=""):
    assert old in SAMPLE
    return LessonFile("sample", SAMPLE.replace(old, new, 1).encode(), is_shipped=False)
