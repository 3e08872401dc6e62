"""The context of stage.html: the roles that can be played, the accounts and the costs."""

from functools import partial
from typing import Final

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from engines import primex as px
from engines.primex.commands import trader_of
from engines.scenario import Scenario
from marketlab.kit.types import Context
from marketlab.markets.primex.beat_view import PrimexMoment, view_at_beat
from marketlab.markets.primex.live import LIVE
from marketlab.markets.primex.picture import focus_of, tickets_of
from marketlab.web.forms import WholeNumberField, error_sentences

MAX_TABLE_ROWS = 30
MAX_EQUIPMENT = 10_000
DEFAULT_NAMES: Final = {"customer": "Ana", "crowd": "Sam", "pamm": "Marlow"}


_count_field = partial(
    WholeNumberField,
    required=False,
    validators=[MinValueValidator(0), MaxValueValidator(MAX_EQUIPMENT)],
)


class EquipmentForm(forms.Form):
    """The fixed-cost calculator. Its fields are options of the view, and change no market."""

    boxes = _count_field(label=_("Network boxes"), initial=1)
    workstations = _count_field(label=_("Workstations"), initial=12)
    servers = _count_field(label=_("Servers"), initial=1)
    licences = _count_field(label=_("API licences"), initial=1)

    def add_prefix(self, field_name: str) -> str:
        return f"show-{field_name}"


def stage(moment: PrimexMoment) -> Context:
    view = view_at_beat(moment)
    tickets = tickets_of(moment)
    running = [ticket for ticket in tickets.all if ticket.is_open]
    focus = focus_of(tickets, moment)
    return {
        "view": view,
        "live": LIVE,  # for the `money` filter
        "target": focus if focus and focus.is_open else next(iter(running), None),
        "running": running[:MAX_TABLE_ROWS],
        "indications": view.indications[:MAX_TABLE_ROWS],
        "accounts": view.accounts[:MAX_TABLE_ROWS],
        "is_truncated": max(len(running), len(view.indications), len(view.accounts))
        > MAX_TABLE_ROWS,
        "max_rows": MAX_TABLE_ROWS,
        "roles": _roles(moment.scenario),
        **_costs(moment),
    }


def _roles(scenario: Scenario) -> dict[str, str]:
    """Whom the learner plays at first in each role, and the role that the scenario is about."""
    assert isinstance(scenario.setup, px.Setup)
    pamms = [name for name, trader in scenario.setup.traders.items() if trader.pamm]
    senders = [trader_of(step) for step in scenario.steps if isinstance(step, px.Order | px.Cross)]
    customers = [name for name in senders if name not in pamms]
    return DEFAULT_NAMES | {
        "customer": next(iter(customers), DEFAULT_NAMES["customer"]),
        "pamm": next(iter(pamms), DEFAULT_NAMES["pamm"]),
        "role": "pamm" if senders and not customers else "crowd",
    }


def _costs(moment: PrimexMoment) -> Context:
    blank = EquipmentForm()
    form = EquipmentForm(
        {field.html_name: moment.options.get(field.name, field.initial) for field in blank}
    )
    if not form.is_valid():
        return {"equipment_form": blank, "cost_problems": error_sentences(form)}
    counts = {name: count or 0 for name, count in form.cleaned_data.items()}
    return {"equipment_form": blank, "costs": px.fixed_costs(px.Equipment(**counts))}
