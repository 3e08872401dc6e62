import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from engines.errors import InputError
from marketlab.courses.roster.enrolling import enrol
from marketlab.courses.roster.layout import Choices, find_layout
from marketlab.courses.roster.reading import Student, read_roster

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (101),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Example, Alpha",501,00123,alpha,Section 1,9,90
"Student, Test",502,,3f9a,Section 1,,
"""
MOODLE = """"First name";"Last name";"ID number";Institution;"Email address"
Alpha;Example;00123;;Alpha@Example.edu
"""
BLACKBOARD = """"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"
"Example"\t"Alpha"\t"alpha"\t""\t"2026-01-01"
"Example_PreviewUser"\t"Beta"\t"beta_previewuser"\t""\t""
"""
CLASSROOM = """Last Name,First Name,Email Address,Quiz 1
Date,,,1 Jan
Points,,,10
Class average,,,9
Example,Alpha,alpha@example.edu,9
"""
JAPANESE = """履修者名簿
科目名,証券市場論

No.,学籍番号,氏名（カナ）,氏　名
1,００１２３,ガクセイ,学生　一
"""


def read(data, **choices):
    data = data.encode() if isinstance(data, str) else data
    return read_roster(find_layout(data, Choices(**choices)))


@pytest.mark.parametrize(
    ("data", "student"),
    [
        (CANVAS.encode("utf-8-sig"), Student("Example, Alpha", "00123", "", "Section 1")),
        (MOODLE.upper(), Student("EXAMPLE, ALPHA", "00123", "alpha@example.edu")),
        (BLACKBOARD.encode("utf-16"), Student("Example, Alpha", "alpha")),
        (CLASSROOM, Student("Example, Alpha", "", "alpha@example.edu")),
        (JAPANESE.encode("cp932"), Student("学生 一", "00123")),
        (JAPANESE.encode("euc_jp"), Student("学生 一", "00123")),
        ("名,姓,IDナンバ\n一,学生,7\n", Student("学生 一", "7")),
        ("Name,First name\nExample,Alpha\n", Student("Example, Alpha")),
        ("Name,ID\nAlpha,'007\n\nName,ID\nALPHA,007\n", Student("Alpha", "007")),
    ],
)
def test_exports_are_read_as_they_are_saved(data, student):
    roster = read(data)
    assert (roster.students, roster.doubts) == ([student], [])


def test_a_workbook_keeps_the_zeros_that_it_shows():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Class list"], [], ["Student ID", "Name"], [123, "Alpha"]):
        book.active.append(row)
    book.active["A4"].number_format = "00000"
    book.save(file)
    assert read(file.getvalue()).students == [Student("Alpha", "00123")]


@pytest.mark.parametrize(
    ("data", "doubt", "choices", "name"),
    [
        ("Name\nŁoś\n".encode("cp1250"), "encoding", {"encoding": "cp1250"}, "Łoś"),
        ("Name,Name\nA,Alpha\n", "could be in", {"columns": {"name": 1}}, "Alpha"),
        ("Jina\nAlpha\n", "No headings", {"heading_row": 1, "columns": {"name": 0}}, "Alpha"),
    ],
)
def test_a_guess_is_owned_up_to_and_can_be_overruled(data, doubt, choices, name):
    assert doubt in read(data).doubts[0]
    assert read(data, **choices) == ([Student(name)], [], [])


@pytest.mark.parametrize(
    ("headings", "encoding"),
    [
        ("Last Name,First Name,SID,Email", "utf-8"),
        ("Apellido(s);Nombre;Número de ID;Dirección de correo", "cp1252"),
        ("Nachname;Vorname;Matrikel-Nr.;E-Mail-Adresse", "cp1252"),
        ("Nom;Prénom;N° étudiant;Courriel", "cp1252"),
        ("Фамилия;Имя;Номер зачётки;Электронная почта", "cp1251"),
        ("성,이름,학번,이메일", "cp949"),
        ("姓,名,学号,邮箱", "gb18030"),
        ("# 姓,# 名,学籍No.,メール", "cp932"),
        ("Last Name,First Name,Banner key,Contact", "utf-8"),
        ("Ukoo,Jina,Nambari,Barua pepe", "utf-8"),
        ("Name,Eiginnafn,Kennitala,Netfang", "utf-8"),
        ("Darasa 2026\nUkoo,First name,Nambari,Barua pepe", "utf-8"),
    ],
)
def test_no_fact_is_lost_whatever_the_headings_language(headings, encoding):
    rows = "\nExample,Alpha,00412,alpha@example.edu\nSample,Beta,00413,beta@example.edu"
    text = headings + (rows.replace(",", ";") if ";" in headings else rows)
    assert read(text.encode(encoding)).students == [
        Student("Example, Alpha", "00412", "alpha@example.edu"),
        Student("Sample, Beta", "00413", "beta@example.edu"),
    ]


def test_columns_found_by_content_are_shown_and_the_rest_are_named():
    text = "Title\nNr,Jina,Ukoo,Alama,Nambari,Pepe\n"
    text += "1,Al,Ex,100,7001,al@x.edu\n2,Bo,Sa,85,7002,bo@x.edu"
    layout = find_layout(text.encode(), Choices())
    roster = read_roster(layout)
    assert roster.students[0] == Student("Ex, Al", "7001", "al@x.edu")
    assert "Family name = 3: Ukoo" in roster.doubts[0]
    assert layout.unused_columns == ["1: Nr", "4: Alama"]
    assert roster.left_out == ["Row 1 is above the headings: Title"]


def test_a_list_with_no_headings_loses_nobody():
    roster = read("Al Ex,7001,al@x.edu\nBo Sa,,\nCy Ty,7003,cy@x.edu\nDi Vo,7004,di@x.edu")
    assert [each.name for each in roster.students] == ["Al Ex", "Bo Sa", "Cy Ty", "Di Vo"]


@pytest.mark.parametrize(
    "text",
    [
        "Jina,Nambari,Role\nAl Ex,00412,Student\nBo Sa,00413,Auditor",
        "Jina,Role\nAl Ex,Student\nBo Sa,Auditor",
        "Al Ex,Student\nBo Sa,Student",
        "Al Ex,00412,Sid\nBo Sa,00413,Jo",
    ],
)
def test_a_student_with_a_headings_word_is_not_taken_for_the_headings(text):
    assert [each.name for each in read(text).students] == ["Al Ex", "Bo Sa"]


def test_the_sheet_of_students_is_chosen_and_the_others_are_named():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Name", "Autumn class"], ["Instructor", "Example"], ["Room", "West"]):
        book.active.append(row)
    for title, name in (("Monday", "Alpha"), ("Friday", "Beta")):
        sheet = book.create_sheet(title)
        sheet.append(["Name", "ID"])
        sheet.append([name, "1"])
    book.create_sheet("Marks")["A9000"] = 1
    book.save(file)
    roster = read(file.getvalue())
    assert roster.students == [Student("Alpha", "1")]
    assert "left out: 1: Sheet; 3: Friday; 4: Marks" in roster.doubts[0]
    assert read(file.getvalue(), sheet=3).students == [Student("Beta", "1")]


@pytest.mark.parametrize(
    ("heading", "kept", "gone"),
    [
        ("Role", "Student", "TA"),
        ("# ロール", "履修生", "担当教員"),
        ("Status", "Enrolled", "Withdrawn (3 Oct)"),
        ("Hali", "", "Dropped"),
        ("Withdrawn", "N", "Y"),
    ],
)
def test_staff_and_those_who_left_are_named_and_can_be_kept(heading, kept, gone):
    text = f"Name,ID,{heading}\nAl Ex,1,{kept}\nBo Sa,2,{gone}"
    roster = read(text)
    assert roster.students == [Student("Al Ex", "1")]
    assert roster.left_out == [f"Row 3 is marked “{heading}: {gone}”: Bo Sa"]
    assert len(read(text, everyone=True).students) == 2


def test_an_unknown_role_is_queried_and_can_be_left_out():
    text = "Name,Role\nAlpha,Mwanafunzi\nBeta,Mwalimu"
    assert "Mwalimu (1)" in read(text).doubts[0]
    assert read(text, leave_out=("mwalimu",)).students == [Student("Alpha")]


def test_brightspaces_mark_does_not_double_the_class(course):
    assert read("OrgDefinedId,Name\n#00412,Alpha").students == [Student("Alpha", "00412")]
    enrol(course, [Student("Alpha", "#00412")])
    enrol(course, [Student("Example, Alpha", "00412")])
    assert course.members.get().student_id == "00412"


def test_namesakes_stay_two_however_often_they_are_imported(course):
    roster = read("Name,Section,Seat\nAlpha,Monday,1\nAlpha,Friday,2\nAlpha,Friday,3")
    assert "same name" in roster.doubts[0]
    enrol(course, roster.students)
    before = set(course.members.values_list("pk", "section"))
    enrol(course, roster.students[::-1])
    assert len(before) == 3
    assert set(course.members.values_list("pk", "section")) == before


def test_short_ids_are_queried():
    assert "leading zeros" in read("Name,ID\nA,1001\nB,1002\nC,17\n").doubts[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Name,ID\n", "no students"),
        ("氏名\n学生 一".encode() + b"\xff", "Line 2 has a damaged"),
        ("ID,Score\n1,2\n", "No column of names"),
        ("Name,ID\nAlpha,1\nBeta,1\n", "Rows 2 and 3 give 1"),
        ("Name,ID\nAlpha,2.02601E+11\n", "rounded the ID"),
        (f"Name\n{'a' * 121}\n", "more than 120"),
        ("Name\n" + "".join(f"S{n}\n" for n in range(1201)), "up to 1,200"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_the_command_prints_the_students_or_exits_with_2(tmp_path, capsys):
    (path := tmp_path / "roster.csv").write_text(CANVAS)
    call_command("roster", path, "--student-id", "4")
    printed = capsys.readouterr()
    assert printed.out.splitlines()[1:] == ["Example, Alpha\talpha\t\tSection 1"]
    assert "Row 3 is not a student: Points Possible" in printed.err
    path.write_bytes(b"%PDF\x01")
    with pytest.raises(CommandError, match="not text") as refusal:
        call_command("roster", path)
    assert refusal.value.returncode == 2


def test_nothing_is_saved_until_the_preview_is_accepted(course, owner):
    url = reverse("import-roster", args=[course.code])
    preview = owner.post(url, {"file": SimpleUploadedFile("roster.csv", CANVAS.encode())})
    assert "00123" in preview.text
    assert "6: Quiz 1 (101)" in preview.text
    assert not course.members.exists()
    content = preview.context["form"].data["content"]
    assert "No column of names" in owner.post(url, {"content": content, "name": "none"}).text
    owner.post(url, {"content": content, "student_id": "3", "import": ""})
    assert course.members.get().student_id == "alpha"


def test_importing_again_keeps_places_and_codes(course):
    enrol(course, [Student("Alpha", "007"), Student("Beta", "1"), Student("Gamma", "2")])
    before = dict(course.members.values_list("student_id", "claim_code"))
    enrol(course, [Student("Alpha", "7"), Student("Renamed", "1"), Student("Gamma", "3")])
    after = dict(course.members.values_list("student_id", "claim_code"))
    assert after == before | {"3": after["3"]}
    assert course.members.get(student_id="1").name == "Renamed"


def test_a_column_of_a_few_repeated_words_shows_them_when_it_is_left_out():
    rows = ["Name,Student ID,Tila", "Al Ex,7001,mukana", "Bo Sa,7002,mukana", "Cy Te,7003,poissa"]
    layout = find_layout("\n".join(rows).encode(), Choices())
    assert layout.unused_columns == ["3: Tila (mukana ×2, poissa ×1)"]
