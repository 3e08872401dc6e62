"""Smart order routing in sentences. A placeholder names a field of the message."""

from marketlab.markets.routing.words.narrator import Words

__all__ = ["Words"]
