"""Checks a market at start-up, so that its faults never reach a visitor or another market."""

import gettext
import inspect
import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from django.template.loader import get_template, render_to_string
from django.utils import translation

from engines.errors import InputError
from engines.market import Market
from engines.simulation.game import Game
from marketlab.kit import story
from marketlab.kit.live import LiveMarket
from marketlab.kit.manifest import Lab, Manifest, Sandbox
from marketlab.kit.narrator import Narrator

SANDBOX_TEMPLATES: Final = ("sandbox.html", "stage.html", "picture.html", "emblem.svg")
LIVE_TEMPLATES: Final = ("market", "own", "controls", "hidden", "levers", "head")

_NAME = re.compile("[a-z][a-z0-9_]{0,39}")


class Fault(Exception):
    """What is wrong with a plug-in, for its author."""


def cause_of(error: BaseException) -> str:
    if isinstance(error, Fault | InputError):
        return str(error)
    frames = [] if isinstance(error, SyntaxError) else traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith("<")]
    where = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{where}"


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


def try_out(market: Manifest) -> None:
    """Draw what every visitor's first pages need of the market. Raises `Fault`."""
    for file in sorted((market.folder / "locale").glob("*/LC_MESSAGES/django.mo")):
        with _trying(file.relative_to(market.folder).as_posix()), file.open("rb") as opened:
            gettext.GNUTranslations(opened)
    with translation.override(None):
        for name in _templates(market):
            with _trying(f"templates/{name}"):
                get_template(name)
        with _trying("its emblem"):
            render_to_string(f"markets/{market.name}/emblem.svg")
        for example in market.sandbox.gallery:
            with _trying(f'the example "{example.slug}"'):
                if market.scenario(example.slug).market != market.name:
                    raise Fault("it is a scenario of another market")
        with _trying("drawing its first example"):
            timeline = market.timeline(market.scenario(market.sandbox.gallery[0].slug))
            moment = timeline.moment(timeline.length)
            story.log(moment)
            market.draw(moment)


@contextmanager
def _trying(what: str) -> Iterator[None]:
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
    if not market.sandbox.gallery:
        raise Fault("its sandbox needs at least one example")
    if market.live:
        _check_attributes(type(market.live), LiveMarket)
        _check_class("live.game", market.live.game, Game)
        if market.live.game.engine is not market.engine:
            raise Fault("its game is played on another engine")
    if market.lab and market.lab.adapter.engine is not market.engine:
        raise Fault("its lab adapter drives another engine")


def _templates(market: Manifest) -> list[str]:
    live = [f"live/{name}.html" for name in LIVE_TEMPLATES] if market.live else []
    return [f"markets/{market.name}/{name}" for name in (*SANDBOX_TEMPLATES, *live)]


def _required_files(market: Manifest) -> Iterator[str]:
    yield from (f"templates/{name}" for name in _templates(market))
    yield f"static/css/markets/{market.name}.css"
    for example in market.sandbox.gallery:
        yield f"fixtures/scenarios/{market.name}/{example.slug}.json"


def _names_taken(market: Manifest) -> set[str]:
    """Those that files and addresses use with no market's name in front."""
    names = {f'name "{market.name}"'}
    names |= {f'practice kind "{kind.name}"' for kind in market.practice}
    if market.lessons:
        names |= {f'task kind "{task.kind}"' for task in market.lessons.tasks}
        names |= {f'chapter "{chapter.name}"' for chapter in market.lessons.chapters}
    return names
