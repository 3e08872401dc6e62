"""What the site knows of a market. The `marketlab.markets` entry point names one `Manifest`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from engines.comparison.adapter import LabAdapter
from engines.market import AnyMarket
from engines.messages import Event
from engines.scenario import Scenario, read_scenario
from marketlab.kit.actions import Action, CancelAction, WaitAction
from marketlab.kit.books import BookReader
from marketlab.kit.live import LiveMarket
from marketlab.kit.narrator import AnyNarrator
from marketlab.kit.timeline import AnyMoment, Timeline
from marketlab.kit.types import Context, Text
from marketlab.paths import ASSETS

if TYPE_CHECKING:  # exercises look markets up, so they import this module
    from marketlab.kit.exercises.lesson_parts import LessonParts
    from marketlab.kit.exercises.problem import ProblemKind


class Example(NamedTuple):
    """A scenario of the gallery, in fixtures/scenarios/<market>/<slug>.json."""

    slug: str
    title: Text
    prompt: Text
    """What to try or to watch for, in a sentence or two."""
    opens_after: int
    """How many steps have been played when it opens. The rest wait for Play."""
    options: Mapping[str, str] = {}
    """The values that the page's `show-…` controls start with. See `Moment.options`."""


@dataclass(frozen=True, kw_only=True)
class Sandbox:
    """A market's page at /sandbox/<name>/. A beat is one frame of its player."""

    picture: Callable[[AnyMoment], Context]
    """The context of markets/<name>/picture.html, which lessons and replays show too."""
    actions: tuple[type[Action], ...]
    """The forms beside the picture. Every sandbox also has Wait and Cancel."""
    gallery: tuple[Example, ...]
    """The sandbox opens on the first."""
    stage: Callable[[AnyMoment], Context] = lambda _moment: {}
    """The context of markets/<name>/stage.html: the picture and the sandbox's own panels."""
    is_beat: Callable[[Event], bool] = lambda _event: True
    """Whether an event gets a frame of its own when stepping."""
    slow_motion: bool = True
    """Whether Play starts out showing every beat, or whole turns."""

    @property
    def actions_by_name(self) -> dict[str, type[Action]]:
        common: list[type[Action]] = [WaitAction, CancelAction]
        return {action.name: action for action in (*common, *self.actions)}


@dataclass(frozen=True, kw_only=True)
class Lab:
    """A market's column in the comparison lab."""

    adapter: type[LabAdapter]
    title: Text
    summary: Text = ""
    """How an order meets a seller here, in a sentence or two."""
    variants: Mapping[str, "Lab"] = field(default_factory=dict)
    """The same market with something changed, by the name that an experiment asks for."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Manifest:
    """Names every part of one market. Those with a default are optional."""

    engine: type[AnyMarket]
    title: Text
    place: Text
    """Where and when the market ran."""
    summary: Text
    folder: Path
    """Holds the market's templates/, static/, fixtures/ and locale/."""
    words: type[AnyNarrator]
    sandbox: Sandbox
    lessons: "LessonParts | None" = None
    practice: "tuple[ProblemKind, ...]" = ()
    live: LiveMarket | None = None
    lab: Lab | None = None
    position: int = 100
    """Markets are listed by this, and then by name."""
    read_book: BookReader | None = None
    """Reads an order book from a file, for the `book` command."""

    @property
    def name(self) -> str:
        return self.engine.name

    @property
    def is_ours(self) -> bool:
        """Whether it comes with MarketLab."""
        return self.folder == ASSETS

    def scenario_files(self) -> dict[str, Path]:
        """By slug."""
        files = sorted((self.folder / "fixtures/scenarios" / self.name).glob("*.json"))
        return {file.stem: file for file in files}

    def scenario(self, slug: str) -> Scenario:
        return _read_scenario(self.folder / "fixtures/scenarios" / self.name / f"{slug}.json")

    def timeline(self, scenario: Scenario) -> Timeline:
        return Timeline(scenario, self.words(scenario.setup), self.sandbox.is_beat)

    def draw(self, moment: AnyMoment, *, interactive: bool = False) -> SafeString:
        context = {"moment": moment, "words": moment.words, "interactive": interactive}
        template = f"markets/{self.name}/picture.html"
        return render_to_string(template, context | self.sandbox.picture(moment))


@cache
def _read_scenario(file: Path) -> Scenario:
    return read_scenario(file.read_bytes())
