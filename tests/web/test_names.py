import io
import zipfile

import pytest

from marketlab.activities.forms import ActivityForm
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.seating import Declined, free_nickname
from marketlab.spreadsheets.writing import Sheet, write_xlsx
from marketlab.web.names import is_found, tidy_text

BLANKS = ["\u3164", "\u2800", "\uffa0 \u115f", "\ufe0f", "\u200d", "\u0301", "\u034f"]


@pytest.mark.parametrize("typed", BLANKS)
def test_a_nickname_that_looks_blank_is_refused(typed):
    with pytest.raises(Declined, match="Type a nickname"):
        free_nickname(typed, [])


@pytest.mark.parametrize("typed", ["Owl\ufe0f", "O\u200dwl", "Owl\u2800", "\u041ewl", "0wl", "OwI"])
def test_a_nickname_that_looks_like_another_is_refused(typed):
    with pytest.raises(Declined, match="already called Owl"):
        free_nickname(typed, ["Owl"])


def test_nicknames_that_can_be_told_apart_are_not():
    assert free_nickname("José", ["Jose", "Josie"]) == "José"


@pytest.mark.parametrize(
    "name",
    [
        "👩🏽\u200d🚀",
        "🏳\ufe0f\u200d🌈",
        "1\ufe0f\u20e3",
        "علی\u200cرضا",
        "ශ්\u200dරී",
        "葛\U000e0100城",
        "🏴\U000e0067\U000e0062\U000e0077\U000e006c\U000e0073\U000e007f",
    ],
)
def test_joiners_stay_where_they_are_part_of_the_spelling(name):
    assert tidy_text(f"\u202e{name}\u200b") == free_nickname(name, []) == name


@pytest.mark.parametrize(
    ("sought", "name"),
    [("alvarez", "Álvarez"), ("SØR", "Soren"), ("isik", "Işık"), ("さとう", "ｻﾄｳ")],
)
def test_a_search_ignores_accents(sought, name):
    assert is_found(sought, name)
    assert not is_found(sought, "Zeller")


@pytest.mark.parametrize("title", ["", " ", "\u200b", "\u3164"])
def test_the_editor_refuses_a_title_that_looks_empty(title):
    activity = next(iter(shipped_activities().values()))
    assert ActivityForm(activity, {"title": title}).has_error("title", "required")


def test_a_name_that_looks_like_an_xlsx_escape_is_escaped():
    file = zipfile.ZipFile(io.BytesIO(write_xlsx({"A": Sheet(["Name"], [["_x003D_x0031_"]])})))
    assert any(b">_x005F_x003D_x005F_x0031_<" in file.read(name) for name in file.namelist())
