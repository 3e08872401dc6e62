"""Puts back the empty first cells that a clipboard drops from a web table's rows."""

from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.markets.arrowhead.book_file.cells import is_data, is_market, is_summary, value_of
from marketlab.markets.arrowhead.book_file.layout import Layout, is_sorted, spread_of
from marketlab.spreadsheets.sheets import Row

_WIDEST_SPREAD = Decimal("0.5")


def restore_first_cells(layout: Layout, widths: Mapping[int, int]) -> list[str]:
    """Moves such rows to the right. Returns a sentence if it moved any."""
    orders = [row for row in layout.body if any(map(is_data, row.cells)) and not is_summary(row)]
    short = [row for row in orders if 1 < widths.get(row.number, 0) < layout.width]
    if not short or layout.is_list:
        return []
    if not layout.is_ladder:
        if any(row.cell(0) and widths[row.number] > 2 for row in short):
            raise InputError(
                _("Row %(row)s has lost an empty cell, so its columns are unclear. Add a tab."),
                row=short[0].number,
            )
        return []
    price = layout.pairs[0].price
    moved = {
        row.number: Row(row.number, ("",) * (layout.width - widths[row.number]) + row.cells)
        for row in short
    }
    chosen = {number for number, row in moved.items() if is_market(row.cell(price))}
    priced = [row for row in orders if not any(map(is_market, row.cells))]
    numbers = [row.number for row in priced if row.number in moved]

    def spread(trial: list[int]) -> Decimal:
        shifted = set(trial)
        rows = (moved[row.number] if row.number in shifted else row for row in priced)
        prices = [value_of(row.cell(price)) or Decimal(0) for row in rows]
        return spread_of(prices) if all(prices) and is_sorted(prices) else Decimal(1)

    # Where empty last cells were kept, a short row can only have lost its first.
    keeps_last = any(len(row.cells) < widths[row.number] for row in orders)
    if keeps_last and spread(numbers) < _WIDEST_SPREAD:
        chosen.update(numbers)
    elif not any(not row.cells[0] and row.number not in moved for row in orders):
        # Otherwise the rows of one side lost it, and they are the first or the last ones.
        cuts = _likely_cuts([row for row in priced if row.number in moved], moved, price)
        trials = [[], *(numbers[cut:] for cut in cuts), *(numbers[:cut] for cut in cuts)]
        best = min(trials, key=spread)
        chosen.update(best if spread(best) < _WIDEST_SPREAD else [])
    if not chosen:
        return []
    layout.body = [moved[row.number] if row.number in chosen else row for row in layout.body]
    sentence = gettext(
        "Copying seems to have dropped the empty first cell of these rows, so they were moved to "
        "the right: %(rows)s"
    )
    return [sentence % {"rows": ", ".join(map(str, sorted(chosen)))}]


def _likely_cuts(rows: list[Row], moved: Mapping[int, Row], price: int) -> list[int]:
    """The ends, and the few places where a price lies closest to that of a moved neighbour."""

    def gap(at: int) -> Decimal:
        before, after = rows[at - 1], rows[at]
        neighbours = ((before, moved[after.number]), (moved[before.number], after))
        return min(
            spread_of([value_of(row.cell(price)) or Decimal("0.1") for row in pair])
            for pair in neighbours
        )

    return [0, len(rows), *sorted(range(1, len(rows)), key=gap)[:5]]
