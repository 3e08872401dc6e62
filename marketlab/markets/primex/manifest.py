from django.utils.translation import gettext_lazy as _

from engines.primex import Primex
from engines.primex.lab import AuctionAdapter
from marketlab.kit.manifest import Lab, Manifest
from marketlab.markets.primex.lessons import LESSON_PARTS
from marketlab.markets.primex.live import LIVE
from marketlab.markets.primex.practice import KINDS
from marketlab.markets.primex.sandbox import SANDBOX
from marketlab.markets.primex.words import Words
from marketlab.paths import ASSETS

MANIFEST = Manifest(
    engine=Primex,
    title="Primex",
    place=_("Nasdaq, 2001 to 2004"),
    summary=_("A hidden crowd has seconds to beat the public price for each customer’s order."),
    folder=ASSETS,
    words=Words,
    sandbox=SANDBOX,
    lessons=LESSON_PARTS,
    practice=KINDS,
    live=LIVE,
    lab=Lab(
        adapter=AuctionAdapter,
        title="Primex",
        summary=_("Your order is auctioned, and hidden sellers may beat the public price."),
    ),
    position=20,
)
