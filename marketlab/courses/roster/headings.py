"""What systems and languages call a roster's columns."""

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

STANDING: Final = "standing"
"""A column that tells students from staff, or the enrolled from those who left."""
OTHER: Final = "other"
"""A column known to be of no use here, however much it looks like names or IDs."""

# For each role, the best kind of heading first: an institution's id beats a system's own.
_HEADINGS: Final = {
    "name": (
        "fullname studentname student name names displayname sortablename lastnamefirstname "
        "firstnamelastname firstnamesurname lastfirst 氏名 学生氏名 学生名 名前 姓名 漢字氏名 "
        "氏名漢字 受講者 受講生 受講者名 履修者氏名 学生 フルネーム 学生姓名 學生姓名 이름 성명 "
        "학생명 nombre nombres nombrecompleto apellidosynombre apellidosynombres nombreyapellidos "
        "alumno estudiante nom nomcomplet nomprénom nometprénom étudiant nome nomecompleto aluno "
        "nominativo studente vollständigername naam namn navn nimi adsoyad adısoyadı név nama "
        "imięinazwisko nazwiskoiimię họvàtên họtên фио студент піб ονοματεπώνυμο الاسم שם نام",
        "カナ氏名 氏名カナ フリガナ ふりがな 英字氏名",
    ),
    "family": (
        "lastname surname familyname last lname 姓 名字 苗字 氏 姓氏 성 nachname familienname "
        "apellido apellidos primerapellido apellidopaterno nomdefamille cognome sobrenome apelido "
        "achternaam efternamn etternavn efternavn sukunimi nazwisko příjmení soyad soyadı "
        "apellido1 vezetéknév họ họđệm фамилия прізвище επώνυμο שםמשפחה نامخانوادگی",
    ),
    "given": (
        "firstname givenname givennames forename forenames first fname 名 vorname vornamen prénom "
        "prénoms primeironome voornaam förnamn fornavn etunimi imię jméno ad adı keresztnév tên "
        "имя імя όνομα שםפרטי",
        "preferredname",
    ),
    "student_id": (
        "studentid studentnumber studentno sisuserid sisid idnumber idno matriculationnumber sid "
        "uid uin emplid universityid campusid rollno rollnumber registrationnumber regno "
        "matrikelnummer matrikelnr matrnr idnummer orgdefinedid 学籍番号 学生番号 学生証番号 "
        "学生id idナンバ sisユーザーid 学籍no 学生no 学籍 学号 學號 학번 númerodeid matrícula "
        "matricola matricule numéroétudiant nétudiant noétudiant numérodétudiant "
        "numérodidentification studentnummer nralbumu numeralbumu öğrencino mssv nim "
        "номерзачетки номерстуденческого",
        "sisloginid loginid username userid netid login benutzername anmeldename nombredeusuario "
        "identifiant ユーザid ユーザーid ユーザ名 ユーザー名 ログインid 用户名 아이디 логин",
        "id",
    ),
    "email": (
        "email emailaddress mail studentemail メール メールアドレス eメール 電子メール correo "
        "correoelectrónico direccióndecorreo courriel adressedecourriel adresseemail emailadresse "
        "emailadres epost eposta 邮箱 电子邮件 电子邮箱 電子郵件 이메일 почта электроннаяпочта",
    ),
    "section": (
        "section sections セクション クラス 組 sección turma 班级 班級 분반",
        "group groups class グループ grupo grupos gruppe gruppen groupe groupes gruppo groep grupa "
        "группа група",
    ),
    STANDING: (
        "role roles courserole userrole status enrollmentstatus enrolmentstatus enrollmenttype "
        "registrationstatus statusnote availability ロール 役割 権限 区分 状態 ステータス 履修状況 "
        "履修状態 在籍状況 在籍区分 学籍状態 rol estado situación rolle rollen statut ruolo "
        "stato papel situação situation situazione 角色 状态 狀態 身份 역할 상태 학적상태 "
        "роль статус",
    ),
    OTHER: (
        "major program programme plan department faculty school college institution level year "
        "course term grade score total credits units phone mobile telephone city country address "
        "gender sex pronouns birthday dob notes comments advisor adviser instructor teacher tutor "
        "room middlename lastaccess 学部 学科 所属 学年 性別 電話番号 備考 科目名 科目コード "
        "担当教員 studiengang telefon teléfono téléphone carrera filière 专业 学院 电话 학과 "
        "전화번호 телефон",
    ),
}
_PHONE = re.compile(r"phone|t[eé]l[eé]f|mobil|電話|携帯|电话|手机|전화|телефон", re.IGNORECASE)
_REMARK = re.compile(r"\s*[(\[][^)\]]*[)\]]\s*$")


def letters(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


_RANKS: Final = {
    letters(heading): (role, rank)
    for role, tiers in _HEADINGS.items()
    for rank, tier in enumerate(tiers)
    for heading in tier.split()
}


def role_of(heading: str) -> tuple[str, int] | None:
    """Its role, and its rank among that role's headings."""
    plain = unicodedata.normalize("NFKC", heading[:200])
    if found := _RANKS.get(letters(plain)):
        return found
    if _PHONE.search(plain):
        return OTHER, 0
    found = _RANKS.get(letters(_REMARK.sub("", plain)))
    if not found and "/" in plain:  # in two languages
        found = next(filter(None, (_RANKS.get(letters(half)) for half in plain.split("/"))), None)
    return found and (found[0], found[1] + 1)
