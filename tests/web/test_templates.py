from pathlib import Path

ROOT = Path(__file__).parents[2]
MAX_LINE_LENGTH = 200


def template_files():
    folders = [ROOT / "templates", *ROOT.glob("examples/**/templates")]
    return [path for folder in folders for path in sorted(folder.rglob("[!.]*")) if path.is_file()]


def test_no_line_of_a_template_is_too_long_to_read():
    files = template_files()
    assert files
    too_long = [
        f"{path.relative_to(ROOT)}:{number} has {len(line)} characters"
        for path in files
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1)
        if len(line) > MAX_LINE_LENGTH
    ]
    assert not too_long, "\n".join(too_long)
