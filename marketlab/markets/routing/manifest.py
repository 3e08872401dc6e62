from django.utils.translation import gettext_lazy as _

from engines.routing import Routing
from engines.routing.lab import RouterAdapter, UnroutedAdapter
from marketlab.kit.manifest import Lab, Manifest
from marketlab.markets.routing.lessons import LESSON_PARTS
from marketlab.markets.routing.live import LIVE
from marketlab.markets.routing.practice import KINDS
from marketlab.markets.routing.sandbox import SANDBOX
from marketlab.markets.routing.words import Words
from marketlab.paths import ASSETS

MANIFEST = Manifest(
    engine=Routing,
    title=_("Smart order routing"),
    place=_("Japan, today"),
    summary=_(
        "One stock trades in seven places at once. Watch a broker's router split an order among "
        "them, and find out what zero commission costs."
    ),
    folder=ASSETS,
    words=Words,
    sandbox=SANDBOX,
    lessons=LESSON_PARTS,
    practice=KINDS,
    live=LIVE,
    lab=Lab(
        adapter=RouterAdapter,
        title=_("Routing"),
        summary=_("The same book, plus private venues. A router looks for the best price."),
        variants={"unrouted": Lab(adapter=UnroutedAdapter, title=_("Router switched off"))},
    ),
    position=40,
)
