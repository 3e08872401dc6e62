from django.utils.translation import gettext_lazy as _

from engines.arrowhead import Arrowhead
from engines.arrowhead.lab import BookAdapter, BrakedAdapter, UnbrakedAdapter
from marketlab.kit.manifest import Lab, Manifest
from marketlab.markets.arrowhead.book_file.reading import read_book
from marketlab.markets.arrowhead.lessons import LESSON_PARTS
from marketlab.markets.arrowhead.live import LIVE
from marketlab.markets.arrowhead.practice import KINDS
from marketlab.markets.arrowhead.sandbox import SANDBOX
from marketlab.markets.arrowhead.words import Words
from marketlab.paths import ASSETS

MANIFEST = Manifest(
    engine=Arrowhead,
    title=_("Tokyo Stock Exchange"),
    place=_("Tokyo, 2009 to today"),
    summary=_(
        "In 2010 arrowhead cut the time to trade from seconds to milliseconds. See prices jump, "
        "and the brakes that were built to stop them."
    ),
    folder=ASSETS,
    words=Words,
    sandbox=SANDBOX,
    lessons=LESSON_PARTS,
    practice=KINDS,
    live=LIVE,
    lab=Lab(
        adapter=BookAdapter,
        title=_("Tokyo book"),
        summary=_(
            "One open list of orders. Anyone can trade with yours at once, and all can see it."
        ),
        variants={
            "braked": Lab(adapter=BrakedAdapter, title=_("With the quote")),
            "unbraked": Lab(adapter=UnbrakedAdapter, title=_("Without the quote")),
        },
    ),
    position=30,
    read_book=read_book,
)
