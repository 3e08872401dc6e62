"""Keeps the names that trading programs written for release 1 import from here."""

from engines.arrowhead.play.settings import SIDES
from engines.arrowhead.play.view import Seat

__all__ = ["SIDES", "Seat"]
