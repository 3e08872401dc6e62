"""Brings a course's places into line with a roster. It never removes one."""

from typing import NamedTuple

from django.db import transaction

from marketlab.courses import membership
from marketlab.courses.membership import comparable
from marketlab.courses.models import Course, Member, new_claim_code
from marketlab.courses.roster.reading import Student

_BY_ID, _BY_EMAIL, _BY_NAME_AND_SECTION, _BY_NAME = range(4)


class Plan(NamedTuple):
    matches: list[tuple[Student, Member | None]]
    absent: list[Member]
    """On the course's roster, but not in this file."""

    @property
    def newcomers(self) -> list[Student]:
        return [student for student, member in self.matches if member is None]


def plan_for(course: Course, students: list[Student]) -> Plan:
    """Those who typed their own name are never matched, or typing one would take a place."""
    free = {member.pk: member for member in course.members.filter(is_on_roster=True)}
    keys = {pk: _keys(member) for pk, member in free.items()}
    wanted = [_keys(student) for student in students]
    matched: dict[int, Member] = {}
    for kind in (_BY_ID, _BY_EMAIL, _BY_NAME_AND_SECTION, _BY_NAME):
        by_key: dict[str, list[int]] = {}
        for pk in free:
            by_key.setdefault(keys[pk][kind], []).append(pk)
        for at, student in enumerate(students):
            key = wanted[at][kind]
            found = [pk for pk in by_key.get(key, []) if pk in free] if key else []
            if kind in (_BY_NAME_AND_SECTION, _BY_NAME):
                found = [pk for pk in found if not _differ(student, free[pk])]
            # Namesakes whom nothing tells apart are paired in order, or each import would add them.
            if kind == _BY_NAME_AND_SECTION and not (student.student_id or student.email):
                found = sorted(found)[:1]
            if at not in matched and len(found) == 1:
                matched[at] = free.pop(found[0])
    return Plan([(each, matched.get(at)) for at, each in enumerate(students)], list(free.values()))


@transaction.atomic
def enrol(course: Course, students: list[Student]) -> None:
    course.lock()
    plan = plan_for(course, students)
    membership.check_room_for(course, len(plan.newcomers))
    Member.objects.bulk_create(
        Member(course=course, is_on_roster=True, claim_code=new_claim_code(), **each._asdict())
        for each in plan.newcomers
    )
    for student, member in plan.matches:
        if member:
            values = {name: value for name, value in student._asdict().items() if value}
            if member.student_id.lstrip("0") == student.student_id:
                values.pop("student_id", None)  # this file has lost its leading zeros
            if any(getattr(member, name) != value for name, value in values.items()):
                course.members.filter(pk=member.pk).update(**values)
    course.needs_claim_code = True
    course.save(update_fields=["needs_claim_code"])


def _keys(person: Student | Member) -> tuple[str, str, str, str]:
    name = comparable(person.name)
    student_id = comparable(person.student_id).lstrip("#")  # a stored one may have Brightspace's
    return student_id, comparable(person.email), f"{name} {comparable(person.section)}", name


def _differ(student: Student, member: Member) -> bool:
    """Whether two of one name are known to be two people."""
    if student.student_id and member.student_id:
        return student.student_id.lstrip("0") != member.student_id.lstrip("#0")
    return bool(student.email and member.email)
