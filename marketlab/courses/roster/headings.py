"""What each system calls its columns, and which of its rows are not students."""

import re
import unicodedata
from typing import Final

from django.utils.translation import gettext_lazy as _

ROLES: Final = {
    "name": _("Full name"),
    "family": _("Family name"),
    "given": _("Given name"),
    "student_id": _("Student ID"),
    "email": _("Email"),
    "section": _("Section"),
}

# For each role, the best kind of heading first: an institution's id beats a system's own.
_HEADINGS: Final = {
    "name": (
        "fullname studentname student name names displayname sortablename lastnamefirstname "
        "firstnamelastname firstnamesurname 氏名 学生氏名 学生名 名前 姓名 漢字氏名 氏名漢字 "
        "受講者 受講生 受講者名 履修者氏名 学生 フルネーム",
        "カナ氏名 氏名カナ フリガナ ふりがな 英字氏名",
    ),
    "family": ("lastname surname familyname last 姓 名字 苗字 氏 nachname apellidos",),
    "given": ("firstname givenname givennames forename first 名 vorname", "preferredname"),
    "student_id": (
        "studentid studentnumber studentno sisuserid sisid idnumber matriculationnumber "
        "matrikelnummer orgdefinedid 学籍番号 学生番号 学生証番号 学生id idナンバ sisユーザーid",
        "sisloginid loginid username userid netid "
        "ユーザid ユーザーid ユーザ名 ユーザー名 ログインid",
        "id",
    ),
    "email": ("email emailaddress mail studentemail メール メールアドレス eメール 電子メール",),
    "section": ("section sections セクション クラス 組", "group groups class グループ"),
}
_RANKS: Final = {
    heading: (role, rank)
    for role, tiers in _HEADINGS.items()
    for rank, tier in enumerate(tiers)
    for heading in tier.split()
}
_NOT_STUDENTS: Final = frozenset(
    {"pointspossible", "studenttest", "teststudent", "classaverage", "overallaverage", "average"}
    | {"date", "points", "total", "配点", "合計", "平均", "クラス平均", "日付", "点数", "以上"}
)
_REMARK = re.compile(r"\s*[(\[][^)\]]*[)\]]\s*$")


def role_of(heading: str) -> tuple[str, int] | None:
    """Its role, and its rank among that role's headings."""
    plain = unicodedata.normalize("NFKC", heading)
    if found := _RANKS.get(_letters(plain)):
        return found
    found = _RANKS.get(_letters(_REMARK.sub("", plain)))
    return found and (found[0], found[1] + 1)


def is_no_student(name: str) -> bool:
    """Canvas, Google Classroom and Blackboard put totals and trial users among the students."""
    return _letters(name) in _NOT_STUDENTS or "_previewuser" in name.casefold()


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))
