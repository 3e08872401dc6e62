"""The commands, events and refusals that the Tokyo games add to the exchange's."""

from engines.messages import Command, Event, Refused, Side


class PullInjected(Command, frozen=True):
    """Withdraw the instructor's orders. Their ids differ from group to group, so each group's
    script cancels its own at the next second."""


class InjectedPulled(Event, frozen=True):
    orders: int


class WrongSideForRole(Refused, frozen=True):
    side: Side


class BeyondAllowance(Refused, frozen=True):
    """The order is for more than the trader may still trade. `free` shares would be accepted."""

    free: int
    on_order: int


class BeforeClientOrder(Refused, frozen=True):
    pass
