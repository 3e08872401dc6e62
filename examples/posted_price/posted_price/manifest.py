"""Names every part of the market. The entry point in pyproject.toml leads here."""

from pathlib import Path

from django.utils.translation import gettext_lazy as _

from engines.messages import Cancelled
from marketlab.kit.exercises.lesson_parts import Chapter, LessonParts
from marketlab.kit.manifest import Example, Manifest, Sandbox
from marketlab.kit.money import DOLLARS
from posted_price.engine import PostedPrice
from posted_price.forms import BuyAction, PostAction
from posted_price.live import Live
from posted_price.picture import picture
from posted_price.words import Words

SANDBOX = Sandbox(
    picture=picture,
    actions=(PostAction, BuyAction),
    gallery=(
        Example(
            "three-stalls",
            _("Three stalls"),
            _("Buy from any stall, or open your own. Or press Play to watch other buyers."),
            opens_after=3,
        ),
    ),
    # A new price cancels the old offer, and the picture shows both in one frame.
    is_beat=lambda event: not isinstance(event, Cancelled),
)

LESSONS = LessonParts(
    currency=DOLLARS,
    chapters=(
        Chapter("posted_price", _("Posted prices"), _("A market with no matching rule at all.")),
    ),
)

MANIFEST = Manifest(
    engine=PostedPrice,
    title=_("Posted prices"),
    place=_("Any shopping street"),
    summary=_(
        "Sellers name a price, and buyers take it or leave it. See what looking around saves."
    ),
    folder=Path(__file__).parent,
    words=Words,
    sandbox=SANDBOX,
    lessons=LESSONS,
    live=Live(),
)
