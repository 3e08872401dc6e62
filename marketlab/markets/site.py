"""What the site needs to know of a market. Each market's `site.py` defines one `SITE`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils.functional import Promise
from django.utils.safestring import SafeString

from engines.messages import Event
from engines.scenario import Scenario, read_scenario
from marketlab.markets.actions import Action, CancelAction, WaitAction
from marketlab.markets.narrator import Narrator
from marketlab.markets.timeline import Moment, Timeline
from marketlab.paths import FIXTURES

Text = str | Promise
Context = dict[str, Any]


class Example(NamedTuple):
    """A scenario of the gallery, in fixtures/scenarios/<market>/<slug>.json."""

    slug: str
    title: Text
    prompt: Text
    """What to try or to watch for, in a sentence or two."""
    opens_after: int
    """How many steps have been played when it opens. The rest wait for Play."""
    options: Mapping[str, str] = {}
    """The show-… controls that it opens with, as a moment's options."""


@dataclass(frozen=True)
class MarketSite:
    name: str
    title: Text
    place: Text
    """Where and when the market ran."""
    summary: Text
    words: type[Narrator[Any]]
    is_beat: Callable[[Event], bool]
    """Whether an event gets a frame of its own when stepping."""
    picture: Callable[[Moment[Any, Any]], Context]
    """The context of markets/<name>/picture.html, which lessons and replays show too."""
    stage: Callable[[Moment[Any, Any]], Context]
    """The context of markets/<name>/stage.html: the picture and the sandbox's own panels."""
    actions: tuple[type[Action], ...]
    gallery: tuple[Example, ...]
    """The sandbox opens on the first."""
    slow_motion: bool = True
    """Whether Play starts out showing every beat, or whole turns."""

    @property
    def actions_by_name(self) -> dict[str, type[Action]]:
        common: list[type[Action]] = [WaitAction, CancelAction]
        return {action.name: action for action in (*common, *self.actions)}

    def timeline(self, scenario: Scenario) -> Timeline:
        return Timeline(scenario, self.words(scenario.setup), self.is_beat)

    def draw(self, moment: Moment[Any, Any], *, interactive: bool = False) -> SafeString:
        context = {"moment": moment, "words": moment.words, "interactive": interactive}
        template = f"markets/{self.name}/picture.html"
        return render_to_string(template, context | self.picture(moment))


@cache
def shipped_scenario(market: str, slug: str) -> Scenario:
    return read_scenario((FIXTURES / "scenarios" / market / f"{slug}.json").read_bytes())
