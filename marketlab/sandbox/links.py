"""A scenario packed into text for a link. People keep links, so this is a stored format."""

import base64
import zlib
from urllib.parse import urlencode

from django.urls import reverse

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.scenario import Scenario, read_scenario, write_scenario

MAX_SCENARIO_BYTES = 1_000_000
MAX_STEPS = 2_000


def pack(scenario: Scenario) -> str:
    compressed = zlib.compress(write_scenario(scenario, indent=0))
    return base64.urlsafe_b64encode(compressed).decode().rstrip("=")


def unpack(packed: str) -> Scenario:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_SCENARIO_BYTES + 1)
    except (ValueError, zlib.error):
        data = b""
    if not inflater.eof and len(data) <= MAX_SCENARIO_BYTES:
        raise InputError(_("This link is damaged or cut short. Copy the whole of it again."))
    return read_within_limits(data)


def read_within_limits(data: bytes) -> Scenario:
    if len(data) > MAX_SCENARIO_BYTES:
        raise InputError(
            _("A sandbox holds a scenario of up to %(limit)s MB."),
            limit=MAX_SCENARIO_BYTES // 10**6,
        )
    scenario = read_scenario(data)
    if len(scenario.steps) > MAX_STEPS:
        raise InputError(_("A sandbox holds up to %(limit)s steps."), limit=f"{MAX_STEPS:,}")
    return scenario


def sandbox_url(scenario: Scenario, position: int) -> str:
    """The state is in the fragment, which has no limit on its length and reaches no server log."""
    fragment = urlencode({"state": pack(scenario), "position": position})
    return f"{reverse('sandbox', args=[scenario.market])}#{fragment}"
