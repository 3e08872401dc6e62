"""The server's half of <profile-editor>: what editor.html is drawn from, and the field it fills."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import msgspec
from django import forms
from django.utils.translation import gettext_lazy as _

from engines.errors import InputError
from engines.messages import Side
from engines.optimark import Quote, Region, Setup
from engines.optimark.limits import FULL_PRIORITY, MAX_REGIONS
from engines.optimark.ticks import from_tenths
from engines.prices import plain
from engines.scenario import fields
from engines.scenario.syntax import parse_json
from marketlab.kit.narrator import Narrator
from marketlab.markets.optimark.grids import ladder
from marketlab.markets.optimark.labels import unbroken
from marketlab.web.errors import explain

ROWS = 8
MAX_JSON_LENGTH = 200_000


@dataclass(frozen=True)
class Editor:
    """The context of editor.html: the grid's axes, and the drawing that it opens with."""

    prices: Sequence[Decimal]
    """Highest first."""
    words: Narrator[Setup]
    columns: int = 100
    """Each column is 1,000 shares."""
    side: Side = Side.BUY
    quote: Quote | None = None
    regions: Sequence[Region] = ()
    name: str = "regions"
    """The name of the hidden field."""
    worth: Sequence[tuple[int, Decimal]] = ()
    """Each part of an order: its last column, and what a share of it is worth. With these, every
    square shows its gain, and Gradient stands beside the colours."""

    @classmethod
    def around(cls, centre: Decimal | None, words: Narrator[Setup], **options: Any) -> "Editor":
        return cls(ladder(centre, words.setup.tick, ROWS), words, **options)

    @property
    def rows(self) -> list[tuple[str, str]]:
        names = (unbroken(self.words.price(at)) for at in self.prices)
        return list(zip(map(plain, self.prices), names, strict=True))

    @property
    def bid(self) -> str:
        return plain(self.quote.bid) if self.quote else ""

    @property
    def ask(self) -> str:
        return plain(self.quote.ask) if self.quote else ""

    @property
    def value(self) -> str:
        return msgspec.json.encode(self.regions).decode()

    @property
    def worth_json(self) -> str:
        return msgspec.json.encode(self.worth).decode()

    @property
    def levels(self) -> list[tuple[int, str]]:
        return [(tenths, plain(from_tenths(tenths))) for tenths in range(FULL_PRIORITY + 1)]


class RegionsField(forms.CharField):
    """Reads the regions that the editor wrote. The engine checks their prices and sizes."""

    widget = forms.HiddenInput

    def __init__(self, **kwargs: Any) -> None:
        defaults: dict[str, Any] = {"label": _("Profile"), "max_length": MAX_JSON_LENGTH}
        super().__init__(required=False, **(defaults | kwargs))

    def clean(self, value: object) -> tuple[Region, ...]:
        try:
            listed = fields.items(parse_json(super().clean(value) or "[]"), "regions", MAX_REGIONS)
            regions: tuple[Region, ...] = tuple(
                fields.convert(each, Region, f"regions[{at}]") for at, each in enumerate(listed)
            )
        except InputError as error:
            raise forms.ValidationError(explain(error), "invalid") from error
        if not regions:
            raise forms.ValidationError(
                _("The grid is all black. Paint a price and size that you would accept."), "empty"
            )
        return regions
