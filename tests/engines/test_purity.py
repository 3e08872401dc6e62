"""What the import contract cannot see: I/O through builtins, and the shared random generator."""

import ast

import pytest

from tests.server import ROOT


def impurities(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name("open" | "print" | "input" as name)):
                yield name
            case ast.Call(func=ast.Name("Random"), args=[]):
                yield "Random with no seed"
            case ast.Import(names) if any(name.name == "random" for name in names):
                yield "import random"
            case ast.ImportFrom("random", names) if any(name.name != "Random" for name in names):
                yield "the shared generator"
            case ast.Attribute(value=ast.Name("np"), attr="random"):
                yield "NumPy's generator"


@pytest.mark.parametrize(
    "source",
    ["open('x')", "Random()", "import random", "from random import choice", "np.random.rand()"],
)
def test_the_check_sees(source):
    assert list(impurities(source))


def test_engines_use_no_input_output_or_unseeded_chance():
    files = (ROOT / "engines").rglob("*.py")
    assert [(file, found) for file in files for found in impurities(file.read_text())] == []
