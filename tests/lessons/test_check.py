import pytest
from django.core.management import CommandError, call_command

from marketlab.lessons.catalog import LessonFile, shipped, shipped_texts
from marketlab.lessons.check import faults
from marketlab.lessons.lesson import read_lesson
from tests.lessons.samples import LESSONS, SAMPLE, varied


@pytest.mark.parametrize("slug", sorted(path.stem for path in LESSONS.glob("*.toml")))
def test_a_shipped_lesson_agrees_with_the_engines(slug):
    assert faults(LessonFile(slug, (LESSONS / f"{slug}.toml").read_bytes(), True)) == []
    assert shipped()[slug].lesson.chapter


def test_the_manuals_example_is_sound():
    assert faults(varied()) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    assert read_lesson(SAMPLE.replace("\n", "\r\n").encode(encoding)) == varied().lesson


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "stated = 103",
            "stated = 104",
            "task.stated: the file states 104, but the engine gives 103",
        ),
        ("Count upward", "Count 4 upward", "steps[last-share].task.hint: the number 4 is typed in"),
        ("Count upward", "Count &#52; upward", "the number 4 is typed in"),
        ("Count upward", "Count {2 + 2} upward", "2 + 2 is typed in"),
        ("Only {step", "Only ２ {step", "mistakes[0]: the number ２ is typed in"),
        ("The last share", "Share 4", "steps[last-share].title: the number 4"),
        ("trades[-1].price", "103", "task.answer: 103 is typed in"),
        ("trades[-1].price", "trades[9].price", "an entry that the list does not have"),
        ("shown.ask()", "103", "marks this mistake as right"),
        ("term:market-order", "term:nothing", "term:nothing is neither"),
        ('until = "end"', 'until = "after you"', 'until: "you" is unknown; use one of: s1, s2, me'),
        ('until = "end"', 'until = "start"', 'must come after "at"'),
        ('until = "end"', "check = ['volume == 5']", "volume == 5 is false"),
        ("hint =", "hnit =", 'did you mean "hint"'),
        ("format = 1", "format = 2", "reads format 1, not 2"),
        ("minutes = 5", "minutes = ", "line 3, column 11: this is not valid TOML"),
        ("quantity = 2", 'quantity = "two"', "runs.book.steps[0].quantity: expected a whole"),
        ('market = "arrowhead"', 'like = "../../x"', 'runs.book.like: "../../x" is unknown'),
        ("unit = 1,", "unit = 1, x = " + "[" * 2000, "nested too deep"),
        ("[runs.book]", "[runs.book]\nexpect.fills.me.101 = 4", "runs.book.expect.fills"),
        ("source =", "#" * 200_000 + "\nsource =", "larger than the limit of 200 kB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_reported_with_its_place_and_cause(old, new, fault):
    assert fault in "\n".join(faults(varied(old, new)))


def test_a_choice_that_the_engine_contradicts_is_a_fault():
    text = (LESSONS / "the-jump.toml").read_text().replace('rules = "2009"', 'rules = "2010"')
    assert "options[2]: the engine disagrees" in faults(LessonFile("x", text.encode(), False))[0]


def test_the_command_fails_only_on_a_fault(tmp_path, capsys):
    path = tmp_path / "mine.toml"
    path.write_bytes(varied().data)
    call_command("lessons", "--check", str(path))
    call_command("lessons", "--read", str(path))
    call_command("lessons", "--ask", "trades.price", str(path))
    printed = capsys.readouterr().out
    assert "408" in printed and "trades.price = [101,103]" in printed
    assert "(1 step, 1 task, 5 minutes)" in printed
    path.write_bytes(varied("stated = 103", "stated = 1").data)
    with pytest.raises(CommandError):
        call_command("lessons", "--check", str(path))
    assert "mine.toml: steps[last-share].task.stated" in capsys.readouterr().err


def test_translators_get_whole_texts_with_their_placeholders():
    step = shipped()["the-jump"].lesson.steps[0]
    texts = [text for _owner, text in shipped_texts()]
    assert {step.text.strip(), step.task.mistakes[0].feedback, "Order book"} <= set(texts)
    assert step.task.answer not in texts
