"""Tells which of a roster's rows are not students of the class."""

import re
from typing import Final

from marketlab.courses.roster.headings import letters


def _words(text: str) -> frozenset[str]:
    return frozenset(map(letters, text.split()))


_NOT_NAMES: Final = _words(
    "pointspossible studenttest teststudent classaverage overallaverage average date points total "
    "配点 合計 平均 クラス平均 日付 点数 以上"
)
_STAFF: Final = _words(
    "teacher noneditingteacher editingteacher instructor professor lecturer teachingassistant "
    "grader observer designer coursebuilder teacherenrollment taenrollment observerenrollment "
    "designerenrollment 担当教員 教員 教師 講師 教授 担当者 授業補助者 ティーチングアシスタント "
    "編集権限のない教師 profesor profesora profesorsinpermisodeedición docente dozent dozentin "
    "dozentinnen lehrende lehrender trainerin enseignant enseignante enseignantnonéditeur "
    "professeur professora docent 教师 老师 助教 교수 교수자 강사 조교 преподаватель ассистент"
)
_LEFT: Final = _words(
    "withdrawn withdrew dropped unenrolled deregistered waitlisted waitlist 履修取消 履修中止 "
    "履修辞退 退学 除籍 休学 retirado retirada abgemeldet exmatrikuliert warteliste désinscrit "
    "désinscrite ritirato trancado desistente 退课 退選 退选 수강취소 수강철회 휴학 자퇴 "
    "отчислен отчислена"
)
# These could be a name, a grade or an answer, so they count only under "Role" or "Status".
_IF_HEADED: Final = _words(
    "ta sa tutor tutorin trainer assistant manager admin administrator staff faculty guest w wd "
    "drop withdraw inactive suspended deleted cancelled canceled waiting 取消 取り消し 削除 辞退 "
    "停止 baja anulado anulada inactivo inactiva suspendido storniert inaktiv abandon annulé "
    "annulée suspendu cancelado cancelada 취소"
)
_STUDENTS: Final = _words(
    "student students learner studentenrollment enrolled registered active yes 履修生 学生 履修 "
    "履修中 在学 受講者 estudiante étudiant teilnehmerin studente студент 학생"
)
_NO: Final = _words("n no false 0 いいえ なし") | {""}


def is_no_student(name: str) -> bool:
    """Canvas, Google Classroom and Blackboard put totals and trial users among the students."""
    return letters(name) in _NOT_NAMES or "_previewuser" in name.casefold()


def is_not_enrolled(heading: str, cell: str, *, is_standing: bool) -> bool:
    """Whether the cell says that this is a member of staff, or someone who has left."""
    if letters(heading) in _LEFT:
        return letters(cell) not in _NO | _STUDENTS
    words = {letters(cell)}
    if is_standing:  # "Withdrawn (3 Oct)", "Teacher, Manager"
        words |= set(map(letters, re.split(r"[,;:(（/]| - ", cell)))
        words |= set(map(letters, cell.split())) & _LEFT
    return bool(words & _STAFF or words & _LEFT or (is_standing and words & _IF_HEADED))


def is_enrolled(cell: str) -> bool:
    return letters(cell) in _STUDENTS
