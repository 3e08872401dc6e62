"""The Tokyo Stock Exchange in sentences. A placeholder names a field of the message."""

from marketlab.markets.arrowhead.words.narrator import Words

__all__ = ["Words"]
