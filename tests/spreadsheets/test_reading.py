import io
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from engines.errors import InputError
from marketlab.spreadsheets import sheets
from marketlab.spreadsheets.reading import read_file
from marketlab.spreadsheets.sheets import Row

SAMPLES = Path(__file__).with_name("samples")


def read_rows(source):
    return next(sheet.rows for sheet in read_file(source).sheets if not sheet.is_hidden)


def cells(source):
    return [list(row.cells) for row in read_rows(source)]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_rows_are_trimmed_and_keep_their_numbers_and_leading_zeros():
    assert read_rows("Class list\r\n\r\n 007 , Ada\u3000,,\r\n,,\r\n,x\r\n") == [
        Row(1, ("Class list",)),
        Row(3, ("007", "Ada")),
        Row(5, ("", "x")),
    ]


@pytest.mark.parametrize(
    "text",
    [
        'Title\n"1,000",b\n"2,5",d',
        "Title, 2024\n1,000\tb\n2,5\td",
        "Title\r1,000;b\r2,5;d\r",
        "sep=;\nTitle\n1,000;b\n2,5;d",
        'Title\n "1,000" , "b" \n"2,5",="d"',
    ],
)
def test_the_delimiter_is_found(text):
    assert cells(text)[1:] == [["1,000", "b"], ["2,5", "d"]]


def test_semicolons_inside_cells_are_not_taken_for_the_delimiter():
    assert cells("name,groups\nAda,x;y\nBo,y;z")[1] == ["Ada", "x;y"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"]
)
def test_japanese_text_is_read_in_each_encoding(encoding):
    assert cells("売,値段,買\n１０,成行,ﾀﾅｶ\n".encode(encoding)) == [
        ["売", "値段", "買"],
        ["１０", "成行", "ﾀﾅｶ"],
    ]


@pytest.mark.parametrize("name", ["Müller", "José", "O’Brien", "Émile", "Gößmann", "£5", "Åsa"])
def test_western_text_is_not_mistaken_for_shift_jis(name):
    assert cells(f"1,{name}\n".encode("cp1252")) == [["1", name]]


def test_a_workbook_gives_its_first_visible_sheet_as_it_is_shown():
    book = openpyxl.Workbook()
    book.active.append(["secret"])
    sheet = book.create_sheet()
    book.active.sheet_state = "hidden"
    book.active = 1
    sheet["B3"], sheet["C3"], sheet["D3"], sheet["E3"] = 42, 0.1 + 0.2, "007", datetime(2010, 1, 4)
    sheet["B3"].number_format = "00000"
    assert read_rows(saved(book)) == [Row(3, ("", "00042", "0.3", "007", "2010-01-04"))]


@pytest.mark.parametrize("name", ["two-sheets.xls", "two-sheets.ods"])
def test_other_workbooks_give_every_sheet_and_keep_shown_zeros(name):
    cover, roster = read_file((SAMPLES / name).read_bytes()).sheets
    assert (cover.name, roster.name) == ("Cover", "名簿")
    assert roster.rows == [Row(2, ("学籍番号", "氏名")), Row(3, ("00412", "学生 一"))]


def test_a_page_gives_its_tables_however_they_are_nested_spanned_or_left_open():
    page = """<meta charset="windows-1250"><table><tr><td>Menu<td><table>
        <tr><th colspan=2>Who<th>ID<tr><td rowspan=2>A<td>Ło<br>&amp; <b>b</b><td>007<!-- x -->
        <tr><td>C<script>x</script><td>&nbsp;8</table></table>"""
    outer, inner = read_file(page.encode("cp1250")).sheets
    assert outer.rows == [Row(1, ("Menu",))]
    expected = [("Who", "", "ID"), ("A", "Ło & b", "007"), ("A", "C", "8")]
    assert [row.cells for row in inner.rows] == expected


def test_excels_xml_keeps_its_gaps():
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet><Table>
        <Row ss:Index="2"><Cell ss:Index="2"><Data>500</Data></Cell></Row></Table></Worksheet>
        </Workbook>"""
    assert read_rows(book.encode()) == [Row(2, ("", "500"))]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Иванов Пётр,Смирнова Анна"),
        ("gb18030", "王小明,张伟,李娜"),
        ("cp949", "김민준,이서연,박지호"),
        ("cp950", "王小明,陳大文,林怡君"),
        ("cp932", "山田 太郎,佐藤 花子"),
        ("euc_jp", "山田 さくら,佐藤 花子"),
        ("cp1250", "Woźniak,Małgorzata"),
        ("cp1254", "Yılmaz,Ayşe,Doğan"),
        ("cp1252", "Núñez,Müller,François"),
    ],
)
def test_a_code_page_is_guessed_from_the_writing_and_owned_up_to(encoding, names):
    found = read_file(f"1,{names}\n".encode(encoding))
    assert found.guessed_encoding == encoding
    assert found.sheets[0].rows[0].cells[1:] == tuple(names.split(","))


def zipped(size):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * size)
    return file.getvalue()


def ods(text, rows=1, columns=1):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = f"""<office:document-content {spaces}><office:body><office:spreadsheet><table:table>
        <table:table-row table:number-rows-repeated="{rows}">
        <table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p>
        </table:table-cell></table:table-row>
        </table:table></office:spreadsheet></office:body></office:document-content>"""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", content)
    return file.getvalue()


def workbook_with(*cell_names):
    book = openpyxl.Workbook()
    for name in cell_names:
        book.active[name] = 1
    return saved(book)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"1" * (sheets.MAX_BYTES + 1), "up to 1 MB"),
        ("a,b\n" * (sheets.MAX_ROWS + 1), "5,000 rows"),
        ("a," * (sheets.MAX_COLUMNS + 1), "100 columns"),
        (workbook_with("A1", "A900000"), "5,000 rows"),
        (workbook_with("A1", "ZZ1"), "100 columns"),
        (zipped(sheets.MAX_UNPACKED_BYTES + 1), "unpacks to more than 10 MB"),
        (zipped(10), "cannot be read as a table"),
        (workbook_with("A1")[:900], "cannot be read as a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "as CSV"),
        (b"name,number\nAda\0,1\n", "Line 2 holds a code that is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "cannot be read as a table"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        ((SAMPLES / "two-sheets.xls").read_bytes()[:1500], "cannot be read as a table"),
        (ods("x", rows=10**9), "5,000 rows"),
        (ods("x", columns=10**9), "100 columns"),
        (ods("x" * 100_000, rows=5000, columns=100), "5,000 rows"),
        ("<html><p>Please sign in</p></html>", "web page"),
        ("<table>" + "<tr>" * 100_000, "100,000 tags"),
        ("<table><tr><td>x</table>" * 51, "50 sheets"),
        ('a,b\n"c,d\ne,f\n', "Row 2 has a quotation mark"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_rows(source)
