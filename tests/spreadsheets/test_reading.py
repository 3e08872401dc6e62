import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from engines.errors import InputError
from marketlab.spreadsheets import reading
from marketlab.spreadsheets.reading import Row, read_rows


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


def zipped(size):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * size)
    return file.getvalue()


def workbook_with(*cell_names):
    book = openpyxl.Workbook()
    for name in cell_names:
        book.active[name] = 1
    return saved(book)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"1" * (reading.MAX_BYTES + 1), "up to 1 MB"),
        ("a,b\n" * (reading.MAX_ROWS + 1), "5,000 rows"),
        ("a," * (reading.MAX_COLUMNS + 1), "100 columns"),
        (workbook_with("A1", "A900000"), "5,000 rows"),
        (workbook_with("A1", "ZZ1"), "100 columns"),
        (zipped(reading.MAX_UNPACKED_BYTES + 1), "unpacks to more than 10 MB"),
        (zipped(10), "cannot be read as a table"),
        (workbook_with("A1")[:900], "cannot be read as a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "as CSV"),
        (b"name,number\nAda\0,1\n", "Line 2 holds a code that is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        ('a,b\n"c,d\ne,f\n', "Row 2 has a quotation mark"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_rows(source)
