"""The sandbox's form for a book, which shows a preview unless there is nothing to check."""

import hashlib
import re
from collections.abc import Sequence
from decimal import Decimal

from django import forms
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.messages import Side
from marketlab.kit.actions import Action, Change, NeedsReview
from marketlab.kit.books import Book, BookChoices, BookLine, Unclear
from marketlab.markets.arrowhead.book_file.reading import read_book
from marketlab.markets.arrowhead.book_file.scenario import scenario_from
from marketlab.markets.arrowhead.fields import RulesField
from marketlab.markets.arrowhead.figures import figure
from marketlab.spreadsheets.sheets import MAX_BYTES, MAX_SHEETS
from marketlab.web.errors import explain
from marketlab.web.forms import AmountField, WholeNumberField

_CORRECTIONS = ("first_side", "multiplier", "columns", "sheet")


class BookAction(Action):
    name = "book"
    button = _("Load this book")
    has_review = True
    folded = ("rules", "base_price", "unit")

    pasted = forms.CharField(
        label=_("Paste a book"),
        help_text=_(
            "A broker's board with its headings, or three columns: sell size, price, buy size."
        ),
        required=False,
        strip=False,  # a leading tab is an empty cell
        max_length=MAX_BYTES,
        widget=forms.Textarea({"rows": 4, "placeholder": "300,102,\n500,101,\n,100,400"}),
    )
    file = forms.FileField(
        label=_("Or choose a file"),
        help_text=_("A spreadsheet, CSV, JSON or saved web page, up to 1 MB and 500 prices."),
        required=False,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods,.html,.htm,.xml,.json"}),
    )
    rules = RulesField(initial=tse.Rules.TODAY.value)
    base_price = AmountField(
        label=_("Last price"), required=False, help_text=_("If empty, the middle of the book.")
    )
    unit = WholeNumberField(
        label=_("Trading unit"), required=False, help_text=_("If empty, 100 or else 1.")
    )
    first_side = forms.TypedChoiceField(
        label=_("The first sizes are"),
        required=False,
        coerce=Side,
        empty_value=None,
        choices=[("", _("Automatic")), (Side.SELL.value, _("Sells")), (Side.BUY.value, _("Buys"))],
    )
    multiplier = forms.IntegerField(
        label=_("Multiply sizes by"), required=False, min_value=1, max_value=10**6
    )
    columns = forms.CharField(
        label=_("Columns, from the left"),
        help_text=_("Such as “-, sell, price, buy”. A dash skips a column."),
        required=False,
        max_length=1000,
    )
    sheet = forms.IntegerField(label=_("Sheet"), required=False, min_value=1, max_value=MAX_SHEETS)

    def main_fields(self) -> list[forms.BoundField]:
        return [self["pasted"], self["file"]]

    def change(self) -> Change:
        data = self.cleaned_data
        columns = (
            tuple(map(str.strip, re.split("[,、，]", data["columns"]))) if data["columns"] else ()
        )
        choices = BookChoices(data["sheet"], data["first_side"], data["multiplier"], columns)
        try:
            book = read_book(data["file"].read() if data["file"] else data["pasted"], choices)
        except Unclear as error:
            raise self._review(Book(guesses=[explain(error)])) from None
        is_plain = not (book.guesses or book.left_out) and choices == BookChoices()
        if not is_plain and self.data.get("seen") != _digest(book):
            raise self._review(book)
        scenario = scenario_from(book.lines, data["rules"], data["base_price"], data["unit"])
        loaded = gettext("Your book is loaded. To trade it, choose “Open, halt or close”.")
        return Change(scenario, len(scenario.steps), notice=loaded)

    def _review(self, book: Book) -> NeedsReview:
        context = {
            "book": book,
            "ladder": _ladder(book.lines),
            "digest": _digest(book),
            "corrections": [self[name] for name in _CORRECTIONS],
        }
        return NeedsReview(render_to_string("markets/arrowhead/book_review.html", context))


def _digest(book: Book) -> str:
    """Accepting a preview accepts these orders, and not those of a form edited since."""
    return hashlib.sha256(repr(book.lines).encode()).hexdigest()


def _ladder(lines: Sequence[BookLine]) -> list[tuple[str, str, str]]:
    sizes = {(line.side, line.price): f"{line.quantity:,}" for line in lines}
    prices = sorted({line.price for line in lines}, key=lambda price: -(price or Decimal("inf")))
    return [
        (
            sizes.get((Side.SELL, price), ""),
            figure(price) if price else gettext("Any (market)"),
            sizes.get((Side.BUY, price), ""),
        )
        for price in prices
    ]
