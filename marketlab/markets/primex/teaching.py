"""Primex in lessons."""

from marketlab.lessons.teaching import Teaching
from marketlab.markets.primex.words import money

TEACHING = Teaching(money=money, price_labels=".px-start b, .px-end b")
