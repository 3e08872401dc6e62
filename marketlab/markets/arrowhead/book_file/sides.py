"""Settles which orders buy and which sell. At rest, sellers ask more than buyers bid."""

from django.utils.translation import gettext

from engines.errors import gettext_noop as _
from engines.messages import Side
from marketlab.kit.books import Book, Unclear
from marketlab.markets.arrowhead.book_file.layout import Layout
from marketlab.spreadsheets.sheets import column_label


def settle_sides(layout: Layout, book: Book, first_side: Side | None) -> None:
    if first_side:
        if first_side is not (layout.pairs[0].side or book.lines[0].side):
            _swap(layout, book)
    elif layout.are_sides_stated:
        if _lies_above(book, Side.BUY):
            book.guesses.append(
                gettext("Every buy is priced above every sell. Are the sides the right way round?")
            )
    elif layout.headings.cells or not layout.is_ladder:
        if _lies_above(book, Side.BUY):
            _swap(layout, book)
        elif not _lies_above(book, Side.SELL):
            raise _which_side()
    elif _lies_above(book, Side.BUY):  # against the order of columns that the form asks for
        raise _which_side()
    is_evident = layout.are_sides_stated or first_side or _lies_above(book, Side.SELL)
    if not (layout.are_columns_stated and is_evident):
        book.guesses.append(_how_read(layout))


def _lies_above(book: Book, side: Side) -> bool:
    own, others = (
        [line.price for line in book.lines if line.side is each and line.price]
        for each in (side, side.opposite)
    )
    return bool(own and others) and min(own) > max(others)


def _swap(layout: Layout, book: Book) -> None:
    book.lines = [line._replace(side=line.side.opposite) for line in book.lines]
    layout.swap_sides()


def _how_read(layout: Layout) -> str:
    names = {
        Side.SELL: gettext("Sell size"),
        Side.BUY: gettext("Buy size"),
        None: gettext("Shares"),
    }
    columns = {pair.price: gettext("Price") for pair in layout.pairs}
    columns |= {pair.size: names[pair.side] for pair in layout.pairs}
    guesses = "; ".join(
        f"{name} = {column_label([layout.headings], at).removesuffix(': ')}"
        for at, name in sorted(columns.items())
    )
    sentence = gettext("These columns were guessed from what they hold. Check them: %(guesses)s")
    return sentence % {"guesses": guesses}


def _which_side() -> Unclear:
    return Unclear(_("No heading says which sizes buy and which sell. Say which come first."))
