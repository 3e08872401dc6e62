import csv
import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from marketlab.spreadsheets.writing import Sheet, download, write_csv, write_xlsx

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "＝1+1"]


def csv_rows(*rows):
    content = write_csv(Sheet(["name", "score"], rows))
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))[1:]


@pytest.mark.parametrize("name", FORMULAS)
def test_a_name_in_csv_never_starts_a_formula_and_a_loss_stays_a_number(name):
    assert csv_rows([name, Decimal("-1.50")]) == [[f"'{name}", "-1.5"]]


def test_csv_keeps_commas_quotes_and_blanks():
    assert csv_rows(['a, "b"\nc', None], ["", Decimal("1E+3")]) == [
        ['a, "b"\nc', ""],
        ["", "1000"],
    ]


def test_csv_tells_excel_that_it_is_utf_8():
    assert write_csv(Sheet(["名前"], [["山田"]])) == "\ufeff名前\r\n山田\r\n".encode()


def test_a_workbook_holds_names_as_text_and_amounts_as_numbers():
    names = [*FORMULAS, "#N/A", "山田", "007"]
    rows = [[name, Decimal("-1.5")] for name in [*names, "bell\x07"]]
    tab = load_workbook(io.BytesIO(write_xlsx({"a/b": Sheet(["=name", "score"], rows)})))["a b"]
    assert [cell.value for cell in tab["A"]] == ["=name", *names, "bell\ufffd"]
    assert {cell.data_type for cell in tab["A"]} == {"s"}
    assert {cell.value for cell in tab["B"][1:]} == {-1.5}


def test_a_download_names_its_file_in_any_script():
    assert download(b"", "山.csv")["Content-Disposition"].endswith("utf-8''%E5%B1%B1.csv")
