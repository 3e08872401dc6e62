"""Names for two types that every part of a market meets."""

from typing import Any

from django.utils.functional import Promise

Text = str | Promise
"""Plain text, which may be translated only when it is shown."""

Context = dict[str, Any]
"""The variables of a template."""
