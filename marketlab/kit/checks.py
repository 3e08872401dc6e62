"""Checks a manifest as it loads, so that its faults never reach a visitor or another market."""

import inspect
import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

import django

import engines
import marketlab
from engines.comparison.adapter import LabAdapter
from engines.errors import InputError
from engines.market import Market
from engines.simulation.game import Game
from marketlab.kit.actions import Action
from marketlab.kit.live import LiveMarket
from marketlab.kit.manifest import Lab, Manifest, Sandbox
from marketlab.kit.narrator import Narrator

_NAME: Final = re.compile("[a-z][a-z0-9_]{0,39}")
_LIBRARIES: Final = tuple(Path(each.__file__ or "").parent for each in (engines, marketlab, django))
_STANDARD_LIBRARY: Final = Path(inspect.__file__).parent


class Fault(Exception):
    """What is wrong with a plug-in, for its author."""


def cause_of(error: BaseException) -> str:
    """The error in one line, with the last place in the plug-in's own code that it passed."""
    if isinstance(error, Fault | InputError):
        return str(error)
    frames = [] if isinstance(error, SyntaxError) else traceback.extract_tb(error.__traceback__)
    files = [frame for frame in frames if not frame.filename.startswith("<")]
    own = [frame for frame in files if not _is_library(Path(frame.filename))] or files
    where = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{where}"


def _is_library(file: Path) -> bool:
    is_standard = file.is_relative_to(_STANDARD_LIBRARY) and "site-packages" not in file.parts
    return is_standard or any(file.is_relative_to(folder) for folder in _LIBRARIES)


def check_manifest(market: Manifest, entry_name: str, earlier: Iterable[Manifest]) -> None:
    """What can be checked without Django's settings. Raises `Fault`."""
    _check_class("engine", market.engine, Market)
    _check_class("words", market.words, Narrator)
    if market.name != entry_name:
        raise Fault(f'its entry point is "{entry_name}", but its engine is "{market.name}"')
    if not _NAME.fullmatch(market.name):
        raise Fault("a name has up to 40 small letters, digits and _, and starts with a letter")
    _check_parts(market)
    for file in _required_files(market):
        if not (market.folder / file).is_file():
            raise Fault(f"the file {file} is missing from its folder")
    for other in earlier:
        if shared := sorted(_names_taken(market) & _names_taken(other)):
            raise Fault(f'the market "{other.name}" already has the {shared[0]}')


@contextmanager
def trying(what: str) -> Iterator[None]:
    """Turns any error into a `Fault` that says what was being tried."""
    try:
        yield
    except Exception as error:
        raise Fault(f"{what}: {cause_of(error)}") from error


def _check_class(part: str, given: object, base: type) -> None:
    if not (isinstance(given, type) and issubclass(given, base)):
        raise Fault(f"`{part}` must be a subclass of {base.__name__}")
    if inspect.isabstract(given):
        lacking = ", ".join(sorted(vars(given)["__abstractmethods__"]))
        raise Fault(f"{given.__name__} does not define {lacking}")
    _check_attributes(given, base)


def _check_attributes(given: type, base: type) -> None:
    """A base class lists what its subclasses must set, as annotations with no value."""
    for name in inspect.get_annotations(base):
        if not hasattr(given, name):
            raise Fault(f"{given.__name__} does not set `{name}`")


def _check_parts(market: Manifest) -> None:
    # Imported here, because exercises look markets up and so import this module.
    from marketlab.kit.exercises.lesson_parts import LessonParts
    from marketlab.kit.exercises.problem import ProblemKind

    parts: list[tuple[str, object, type]] = [
        ("folder", market.folder, Path),
        ("position", market.position, int),
        ("sandbox", market.sandbox, Sandbox),
        *(("practice", kind, ProblemKind) for kind in market.practice),
    ]
    optional = [
        ("lessons", market.lessons, LessonParts),
        ("live", market.live, LiveMarket),
        ("lab", market.lab, Lab),
    ]
    for part, given, kind in parts + [each for each in optional if each[1] is not None]:
        if not isinstance(given, kind):
            raise Fault(f"`{part}` must be a {kind.__name__}, not {given!r}")
    for action in market.sandbox.actions:
        _check_class("sandbox.actions", action, Action)
    for chapter in market.lessons.chapters if market.lessons else ():
        if chapter.name != chapter.name.strip().casefold():
            raise Fault(f'the chapter "{chapter.name}" needs a name in small letters')
    if not market.sandbox.gallery:
        raise Fault("its sandbox needs at least one example")
    if market.live:
        _check_attributes(type(market.live), LiveMarket)
        _check_class("live.game", market.live.game, Game)
        if market.live.game.engine is not market.engine:
            raise Fault("its game is played on another engine")
    if market.lab:
        _check_class("lab.adapter", market.lab.adapter, LabAdapter)
        if market.lab.adapter.engine is not market.engine:
            raise Fault("its lab adapter drives another engine")


def _required_files(market: Manifest) -> Iterator[str]:
    """Its other templates have defaults, in templates/markets/_default/."""
    live = ("live/market.html", "live/controls.html") if market.live else ()
    yield from (f"templates/markets/{market.name}/{name}" for name in ("picture.html", *live))
    yield f"static/css/markets/{market.name}.css"
    for example in market.sandbox.gallery:
        yield f"fixtures/scenarios/{market.name}/{example.slug}.json"


def _names_taken(market: Manifest) -> set[str]:
    """The names that no two markets may share, because files and addresses use them alone."""
    names = {f'name "{market.name}"'}
    names |= {f'practice kind "{kind.name}"' for kind in market.practice}
    if market.lessons:
        names |= {f'task kind "{task.kind}"' for task in market.lessons.tasks}
        names |= {f'chapter "{chapter.name}"' for chapter in market.lessons.chapters}
    return names
