from django.utils.translation import gettext_lazy as _

from engines.optimark import OptiMark
from engines.optimark.lab import CycleAdapter
from marketlab.kit.manifest import Lab, Manifest
from marketlab.markets.optimark.lessons import LESSON_PARTS
from marketlab.markets.optimark.live import LIVE
from marketlab.markets.optimark.practice import KINDS
from marketlab.markets.optimark.sandbox import SANDBOX
from marketlab.markets.optimark.words import Words
from marketlab.paths import ASSETS

MANIFEST = Manifest(
    engine=OptiMark,
    title="OptiMark",
    place=_("Pacific Exchange, 1999"),
    summary=_(
        "Paint how much you like every price and size. A computer matches the hidden pictures,"
        " so that large orders can trade unseen."
    ),
    folder=ASSETS,
    words=Words,
    sandbox=SANDBOX,
    lessons=LESSON_PARTS,
    practice=KINDS,
    live=LIVE,
    lab=Lab(
        adapter=CycleAdapter,
        title="OptiMark",
        summary=_("Nobody sees your order. It is matched with everyone else’s every 90 seconds."),
    ),
    position=10,
)
