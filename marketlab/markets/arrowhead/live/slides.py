"""The debrief's measures and slides. A round may have private values, brokers, or both, and may
be played in periods."""

from collections.abc import Collection, Sequence

from engines.arrowhead.play.period_outcomes import periods_of
from engines.arrowhead.play.settings import Settings
from engines.messages import Record
from engines.simulation.activity import Activity
from engines.simulation.records import PlayedRound
from marketlab.kit.slides import Slide
from marketlab.markets.arrowhead.live import (
    auction_slides,
    headline_slides,
    morning_slides,
    news_slides,
)


def measures(played: PlayedRound) -> dict[str, str]:
    if _has_periods(played.settings):
        periods = periods_of(played)
        return morning_slides.measures(periods) | headline_slides.measures(periods)
    return auction_slides.measures(played) | news_slides.measures(played)


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    whole = [played for played in rounds if not _has_periods(played.settings)]
    divided = [(played, periods) for played in rounds if (periods := periods_of(played))]
    return [
        *auction_slides.slides(whole),
        *news_slides.slides(whole),
        *morning_slides.slides([each for each in divided if not each[1][0].headline]),
        *headline_slides.slides([each for each in divided if each[1][0].headline]),
    ]


def common_slides(activity: Activity) -> Collection[str]:
    """The slides about periods already set the rounds side by side."""
    return () if _has_periods(activity.settings) else ("prices", "gains", "rounds")


def _has_periods(settings: Record) -> bool:
    return isinstance(settings, Settings) and settings.period_seconds > 0
