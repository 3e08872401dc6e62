"""Forms that change a scenario. Each market's `forms.py` builds its own on these."""

from itertools import count
from typing import Any, ClassVar, NamedTuple

import msgspec
from django import forms
from django.utils.translation import gettext_lazy as _

from engines.messages import Cancel, Command, Record, Side, Wait
from engines.scenario import Scenario
from marketlab.kit.types import Text
from marketlab.web.forms import NumberField, Segmented

MAX_NAME_LENGTH = 24


class Change(NamedTuple):
    """What an action has made of the scenario."""

    scenario: Scenario
    settled_steps: int
    """How many steps the picture shows at once. It then plays the rest."""
    is_retry: bool = False
    """Whether the learner asked for their last move to be replaced, and needs no warning of it."""
    notice: str = ""
    """What to tell the learner, where the picture alone would not say what has happened."""


class NeedsReview(Exception):
    """An action has something for the learner to check first. `html` appears inside its form."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.html = html


class Action(forms.Form):
    """Something that a learner does in a sandbox."""

    name: ClassVar[str]
    button: ClassVar[Text] = _("Send")
    heading: ClassVar[Text] = ""
    """What the default sandbox.html writes above the form. Without it, that is `button`."""
    folded: ClassVar[tuple[str, ...]] = ()
    """Fields that are rarely used, and wait behind "More options"."""
    has_review: ClassVar[bool] = False
    """Whether `change` may raise `NeedsReview`."""

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        """`scenario` ends at the step that the learner is looking at."""
        super().__init__(*args, **kwargs)
        self.auto_id = f"{self.name}-%s"
        self.scenario = scenario

    def change(self) -> Change:
        """The scenario after a valid form. May raise `InputError`."""
        raise NotImplementedError

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.folded]

    def folded_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.folded]

    def free_id(self, stem: str) -> str:
        """`stem`, or the first of stem-2, stem-3, … that no step has used."""
        used = {step.named_id for step in self.scenario.steps}
        candidates = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        return next(candidate for candidate in candidates if candidate not in used)


class StepAction(Action):
    """Adds steps to the end. The engine, not the form, judges them against the market's rules."""

    def steps(self) -> list[Command]:
        raise NotImplementedError

    def change(self) -> Change:
        earlier = self.scenario.steps
        longer = msgspec.structs.replace(self.scenario, steps=(*earlier, *self.steps()))
        return Change(longer, len(earlier))


class SetupAction(Action):
    """Runs the same steps under another set-up. Its fields are named after the set-up's."""

    name = "setup"
    button = _("Apply to this run")

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(scenario, *args, initial=msgspec.to_builtins(scenario.setup), **kwargs)
        for key, value in msgspec.structs.asdict(scenario.setup).items():
            self.initial.setdefault(key, value)

    def setup(self) -> Record:
        return msgspec.structs.replace(self.scenario.setup, **self.cleaned_data)

    def change(self) -> Change:
        changed = msgspec.structs.replace(self.scenario, setup=self.setup())
        return Change(changed, len(changed.steps))


class SideField(forms.TypedChoiceField):
    widget = Segmented

    def __init__(self, **kwargs: Any) -> None:
        defaults: dict[str, Any] = {"label": _("Side"), "initial": Side.BUY}
        choices = [(Side.BUY.value, _("Buy")), (Side.SELL.value, _("Sell"))]
        super().__init__(choices=choices, coerce=Side, **(defaults | kwargs))


class NameField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=MAX_NAME_LENGTH, **kwargs)


class WaitAction(StepAction):
    name = "wait"
    button = _("Wait")
    seconds = NumberField(label=_("Seconds"), initial=15)

    def steps(self) -> list[Command]:
        return [Wait(self.cleaned_data["seconds"])]


class CancelAction(StepAction):
    name = "cancel"
    button = _("Cancel it")
    id = forms.CharField(label=_("Name of the order"), max_length=64, strip=False)

    def steps(self) -> list[Command]:
        return [Cancel(self.cleaned_data["id"])]
