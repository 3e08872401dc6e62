from datetime import timedelta

from marketlab.courses.grades import State
from marketlab.lessons.catalog import shipped
from tests.courses.classes import FUTURE, PAST, TASKS, assign_lesson, finish, join, line

DAY = timedelta(days=1)


def test_the_class_date_applies_once_it_is_moved_past_an_extension(course):
    assignment = assign_lesson(course, PAST + 7 * DAY)
    _client, member = join(course)
    member.allowances.create(assignment=assignment, due=PAST + 2 * DAY)
    finish(member, when=PAST + 3 * DAY)
    [mark] = line(member).marks
    assert (mark.state, mark.score.percent, mark.due) == (State.DONE, 100, assignment.due)


def test_an_own_date_before_the_classs_is_refused(course, owner):
    assignment = assign_lesson(course)
    _client, member = join(course)
    form = {"allow": "", "assignment": assignment.pk, "due": "2030-01-01T10:00"}
    assert "Choose a later one" in owner.post(member.get_absolute_url(), form).text
    assert not member.allowances.exists()


def test_an_extension_does_not_take_good_unfinished_work_out_of_the_grade(course):
    nearly_done = assign_lesson(course, PAST)
    assign_lesson(course, PAST, list(shipped().values())[1])
    _client, member = join(course)
    finish(member, TASKS[:-1])
    without = line(member).grade
    member.allowances.create(assignment=nearly_done, due=FUTURE)
    assert line(member).grade == without > 0
