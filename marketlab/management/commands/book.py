import json
from argparse import ArgumentTypeError
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from engines.errors import InputError
from engines.messages import Side
from engines.prices import plain
from marketlab.kit.books import BookChoices, Unclear
from marketlab.kit.registry import all_markets
from marketlab.spreadsheets.sheets import MAX_BYTES

NOT_A_BOOK = 2


def positive(typed: str) -> int:
    if not typed.isdecimal() or not int(typed):
        raise ArgumentTypeError("give a whole number, 1 or more")
    return int(typed)


class Command(BaseCommand):
    help = "Print the orders in an order book file, and on standard error how it was read."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print JSON")
        parser.add_argument("--sheet", type=positive, metavar="N", help="counted from 1")
        parser.add_argument(
            "--first", choices=[side.value for side in Side], help="the side of the first sizes"
        )
        parser.add_argument("--multiply", type=positive, metavar="N", help="shares in a size of 1")
        parser.add_argument(
            "--columns", metavar="LIST", help="such as skip,sell,price,buy, in place of headings"
        )
        parser.add_argument("--market", metavar="NAME", help="whose reader to use")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        readers = {market.name: market.read_book for market in all_markets() if market.read_book}
        if not (read := readers.get(options["market"] or next(iter(readers), ""))):
            known = ", ".join(readers) or "none"
            raise CommandError(f"Markets that read books: {known}", returncode=NOT_A_BOOK)
        choices = BookChoices(
            options["sheet"],
            Side(options["first"]) if options["first"] else None,
            options["multiply"],
            tuple(map(str.strip, options["columns"].split(","))) if options["columns"] else (),
        )
        try:
            with path.open("rb") as file:
                book = read(file.read(MAX_BYTES + 1), choices)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}", returncode=NOT_A_BOOK) from None
        except InputError as error:
            hint = " See --first, --multiply and --columns." if isinstance(error, Unclear) else ""
            raise CommandError(f"{path}: {error}{hint}", returncode=NOT_A_BOOK) from None
        if options["json"]:
            orders = [
                {"side": line.side.value, "quantity": line.quantity, "price": _number(line.price)}
                for line in book.lines
            ]
            self.stdout.write(json.dumps({"orders": orders}))
        else:
            self.stdout.write("side\tquantity\tprice")
            for line in book.lines:
                price = plain(line.price) if line.price else "market"
                self.stdout.write(f"{line.side.value}\t{line.quantity}\t{price}")
        for note in (*book.guesses, *book.left_out, f"Orders: {len(book.lines)}"):
            self.stderr.write(note, style_func=str)


def _number(price: Decimal | None) -> float | None:
    if price is None:
        return None
    return int(price) if price == int(price) else float(price)
