"""Draws a sandbox at one position of its timeline."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engines.messages import Audience, Viewer
from engines.prices import MS_PER_SECOND, from_units, plain
from marketlab.kit import story
from marketlab.kit.registry import market_named
from marketlab.kit.timeline import Timeline

# Options name a party as "trader:NAME", so that no trader's name can stand for an audience.
_TRADER_PREFIX = "trader:"


@dataclass(frozen=True)
class Playhead:
    """A position in a run, with the options that the visitor has chosen for showing it."""

    state: str
    """The packed scenario."""
    timeline: Timeline
    position: int
    options: Mapping[str, str]

    def context(self) -> dict[str, Any]:
        timeline = self.timeline
        manifest = market_named(timeline.scenario.market)
        moment = timeline.moment(self.position, self._viewer(), self.options)
        upcoming = timeline.turn_at(min(self.position + 1, timeline.length))
        due_ms = moment.next_timer_ms
        return {
            "manifest": manifest,
            "playhead": self,
            "moment": moment,
            "words": moment.words,
            "caption": story.caption(moment, manifest.sandbox.is_beat),
            "log": story.log(moment),
            "picture": manifest.draw(moment, interactive=True),
            "stage_template": f"markets/{manifest.name}/stage.html",
            "gap_ms": upcoming.end_ms - moment.now_ms if upcoming else 0,
            "seconds_to_timer": (
                "" if due_ms is None else plain(from_units(due_ms - moment.now_ms, MS_PER_SECOND))
            ),
            **manifest.sandbox.stage(moment),
        }

    def _viewer(self) -> Viewer:
        chosen = self.options.get("viewer", "")
        if chosen.startswith(_TRADER_PREFIX):
            return chosen.removeprefix(_TRADER_PREFIX)
        return Audience.PUBLIC if chosen == Audience.PUBLIC.value else Audience.REFEREE
