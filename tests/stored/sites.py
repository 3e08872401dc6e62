"""The sites in fixtures/stored/. Each is a backup, with what its pages gave when it was made."""

import csv
import io
import json
import lzma

from tests.server import ROOT

FOLDER = ROOT / "fixtures/stored"
NAMES = sorted(file.stem for file in FOLDER.glob("*.json"))


def unpack(name, folder):
    file = folder / f"{name}.sqlite3"
    file.write_bytes(lzma.decompress((FOLDER / f"{name}.sqlite3.xz").read_bytes()))
    return file


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def table(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
