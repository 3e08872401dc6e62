"""Reads the orders of a book, and says what it guessed and what it left out."""

import re
from decimal import Decimal

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Side
from marketlab.kit.books import Book, BookChoices, BookLine, Unclear
from marketlab.markets.arrowhead.book_file import cells
from marketlab.markets.arrowhead.book_file.api import read_json
from marketlab.markets.arrowhead.book_file.clipboard import restore_first_cells
from marketlab.markets.arrowhead.book_file.headings import (
    Holds,
    heading_of,
    is_heading,
    is_unit_note,
    multiplier_in,
)
from marketlab.markets.arrowhead.book_file.layout import (
    Layout,
    Pair,
    block_side,
    find_layout,
    quotes_over_time,
    side_named,
)
from marketlab.markets.arrowhead.book_file.sides import settle_sides
from marketlab.markets.arrowhead.figures import figure
from marketlab.spreadsheets.reading import read_file
from marketlab.spreadsheets.sheets import (
    Row,
    Sheet,
    column_label,
    excerpt,
    other_sheets,
    sheet_numbered,
)

MAX_PRICES = 500

_STARTS_LIKE_A_ROW = re.compile(r"[\d,;|]")
_NEAR = Decimal("0.05")


def read_book(source: bytes | str, choices: BookChoices) -> Book:
    """Raises `InputError`, naming the row, for anything that could be misread."""
    sheets, _encoding, json = read_file(source, is_heading=is_heading)
    unused_fields: list[str] = []
    if json:
        sheets, unused_fields = read_json(json)
    visible = [number for number, sheet in enumerate(sheets, 1) if not sheet.is_hidden]
    books, errors = {}, {}
    for number in [choices.sheet] if choices.sheet else visible:
        try:
            books[number] = _read_sheet(sheet_numbered(sheets, number), choices)
        except InputError as error:
            errors[number] = error
    if not books:
        if not errors or choices.sheet:
            raise next(iter(errors.values()), _no_orders())
        raise errors[max(errors, key=lambda number: len(sheets[number - 1].rows))]
    number = min(books, key=lambda number: len(books[number].guesses))
    books[number].guesses[:0] = other_sheets(sheets, number)
    books[number].left_out += unused_fields
    return books[number]


def _read_sheet(sheet: Sheet, choices: BookChoices) -> Book:
    if not any(cells.is_data(cell) for row in sheet.rows for cell in row.cells):
        raise _no_orders()
    layout = find_layout(sheet.rows, choices.columns)
    book = Book(guesses=restore_first_cells(layout, sheet.tabbed_widths))
    if not choices.columns:
        _refuse_quotes(layout)
    rows = _order_rows(layout, book)
    multipliers = _multipliers(layout, choices, book)
    for row, side in rows:
        lines = [_line(row, pair, pair.side or side, multipliers[pair]) for pair in layout.pairs]
        book.lines += filter(None, lines)
        if not any(lines):
            book.left_out.append(_row_left_out(row))
    _join_repeats(layout, book)
    if not any(line.price for line in book.lines):
        raise _no_orders()
    if len({line.price for line in book.lines}) > MAX_PRICES:
        raise InputError(_("A book may have up to %(limit)s prices."), limit=MAX_PRICES)
    prices = [line.price for line in book.lines if line.price]
    if max(prices) > 2 * min(prices):
        doubt = gettext("Prices run from %(low)s to %(high)s. Has a size been read as a price?")
        book.guesses.append(doubt % {"low": figure(min(prices)), "high": figure(max(prices))})
    settle_sides(layout, book, choices.first_side)
    _name_what_is_unused(layout, [row for row, _side in rows], book)
    return book


def _refuse_quotes(layout: Layout) -> None:
    """A table of bids and asks through time has the headings of a book, but is not one."""
    rows = [row for row in layout.body if any(map(cells.is_data, row.cells))]
    is_series = not layout.is_list and any(
        len({row.cell(at) for row in rows}) > 1 and all(cells.is_time(r.cell(at)) for r in rows)
        for at in range(layout.width)
    )
    sizes = (heading_of(layout.headings.cell(pair.size)).holds for pair in layout.pairs)
    if layout.is_ladder and Holds.SIZE not in sizes and rows:
        are_prices = [all(_is_near_its_price(row, pair) for row in rows) for pair in layout.pairs]
        is_series |= any(are_prices) if len(rows) > 1 else all(are_prices)
    if is_series:
        raise quotes_over_time()


def _is_near_its_price(row: Row, pair: Pair) -> bool:
    size, price = (cells.value_of(row.cell(at)) or Decimal(0) for at in (pair.size, pair.price))
    return abs(size - price) < _NEAR * price


def _order_rows(layout: Layout, book: Book) -> list[tuple[Row, Side | None]]:
    """Each with its side, if this is a list of orders."""
    rows, block = [], None
    for row in (*layout.titles, *layout.body):
        is_title = not layout.body or row.number < layout.body[0].number
        filled = list(filter(None, row.cells))
        is_note = len(filled) == 1 and (
            not _STARTS_LIKE_A_ROW.match(filled[0]) or cells.is_time(filled[0])
        )
        is_note |= is_unit_note(filled[0])
        if layout.is_list and layout.side_column is None and block_side(row):
            block = block_side(row)
        elif is_title or (is_note and not cells.is_data(filled[0])) or cells.is_summary(row):
            book.left_out.append(_row_left_out(row))
        elif row.cells != layout.headings.cells:
            if not all(map(cells.is_blank, row.cells[layout.width :])):
                raise Unclear(
                    _(
                        "Row %(row)s has too many columns. Keep sell size, price and buy size, "
                        'and put quotes round a number with a comma in it: "1,000".'
                    ),
                    row=row.number,
                )
            at = layout.side_column
            rows.append((row, block if at is None else side_named(row.cell(at))))
    return rows


def _multipliers(layout: Layout, choices: BookChoices, book: Book) -> dict[Pair, int]:
    if choices.multiplier:
        return dict.fromkeys(layout.pairs, choices.multiplier)
    others = (
        row for row in (*layout.titles, *layout.body) if not any(map(cells.is_data, row.cells[1:]))
    )
    notes = [text for row in others if is_unit_note(text := ",".join(row.cells))]
    if layout.headings.number == 0 and layout.titles:  # typed headings do not change the unit
        notes[:0] = filter(None, (layout.titles[-1].cell(pair.size) for pair in layout.pairs[1:]))
    notes += [cell for cell in layout.headings.cells if is_unit_note(cell)]
    headings = {pair: layout.headings.cell(pair.size) for pair in layout.pairs}
    found = {
        pair: multiplier_in([own, *headings.values(), *notes]) for pair, own in headings.items()
    }
    sentence = gettext("Sizes are multiplied by %(multiplier)s, because of “%(text)s”.")
    for multiplier, text in dict(found.values()).items():
        if multiplier > 1:
            book.guesses.append(sentence % {"multiplier": f"{multiplier:,}", "text": text[:40]})
    if not book.guesses:
        for heading in dict.fromkeys(headings.values()):
            if re.search(r"[(\[](?!株\)|shares\))", cells.folded(heading)):
                doubt = gettext("Sizes under “%(text)s” are taken as single shares.")
                book.guesses.append(doubt % {"text": heading[:40]})
    return {pair: multiplier for pair, (multiplier, _text) in found.items()}


def _line(row: Row, pair: Pair, side: Side | None, multiplier: int) -> BookLine | None:
    if not (size := cells.read_size(row.cell(pair.size), row, multiplier)):
        return None
    if side is None:
        raise InputError(_("Row %(row)s has no side. Write “buy” or “sell”."), row=row.number)
    return BookLine(row.number, side, cells.read_price(row.cell(pair.price), row), size)


def _join_repeats(layout: Layout, book: Book) -> None:
    """A list may have several orders at one price. On a board, that is a mistake."""
    joined: dict[tuple[Side, Decimal | None], BookLine] = {}
    for line in book.lines:
        first = joined.setdefault((line.side, line.price), line)
        if first is not line and not layout.is_list:
            raise InputError(
                _("Row %(row)s repeats the price of row %(first)s. Give each price once."),
                row=line.row,
                first=first.row,
            )
        if first is not line:
            joined[line.side, line.price] = first._replace(quantity=first.quantity + line.quantity)
    if len(joined) < len(book.lines):
        book.guesses.append(gettext("Orders on one side at one price are added together."))
    book.lines = list(joined.values())


def _name_what_is_unused(layout: Layout, rows: list[Row], book: Book) -> None:
    used = {at for pair in layout.pairs for at in pair[:2]}
    filled = {at for row in rows for at, cell in enumerate(row.cells) if cell}
    if unused := sorted(filled - used - {layout.side_column}):
        labels = "; ".join(column_label((layout.headings, *rows), at) for at in unused)
        book.left_out.append(
            gettext("These columns are left out: %(columns)s") % {"columns": labels}
        )
    if marked := [row.cell(at) for row in rows for at in used if cells.is_marked(row.cell(at))]:
        sentence = gettext("Brokers' marks are left out, as in “%(text)s”.")
        book.left_out.append(sentence % {"text": marked[0][:40]})


def _row_left_out(row: Row) -> str:
    return gettext("Row %(row)s is left out: %(text)s") % {"row": row.number, "text": excerpt(row)}


def _no_orders() -> InputError:
    return InputError(
        _(
            "No order with a price was found. Give three columns, parted by tabs, commas or "
            "semicolons: sell size, price, buy size."
        )
    )
