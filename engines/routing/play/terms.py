"""Keeps the names that trading programs written for release 1 import from here."""

from engines.routing.play.settings import Ways
from engines.routing.play.view import CustomerView

__all__ = ["CustomerView", "Ways"]
