"""The debrief's measures and slides. A round may have private values, brokers, or both."""

from collections.abc import Sequence

from engines.simulation.records import PlayedRound
from marketlab.kit.slides import Slide
from marketlab.markets.arrowhead.live import auction_slides, news_slides


def measures(played: PlayedRound) -> dict[str, str]:
    return auction_slides.measures(played) | news_slides.measures(played)


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    return auction_slides.slides(rounds) + news_slides.slides(rounds)
