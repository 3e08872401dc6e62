"""OptiMark in lessons: facts about a profile, and the task of drawing one."""

from decimal import Decimal
from typing import Annotated

import msgspec
from django.forms import ValidationError
from django.utils.translation import gettext_lazy

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Name, Side
from engines.optimark import COLUMN_SHARES, Profile, Region
from engines.optimark.limits import LOT
from engines.optimark.ticks import from_tenths
from engines.scenario import Scenario, fields
from engines.scenario.syntax import parse_json
from marketlab.kit.exercises.facts import Facts, as_data
from marketlab.kit.exercises.goals import Goal, command_from, inserted
from marketlab.kit.exercises.lesson_parts import Chapter, LessonParts
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import Answer
from marketlab.kit.money import DOLLARS
from marketlab.kit.types import Context
from marketlab.markets.optimark.editor import Editor, RegionsField
from marketlab.markets.optimark.grids import Shape


class DrawProfile(Goal, frozen=True, kw_only=True):
    kind = "profile"
    template = "markets/optimark/editor.html"
    styles = ("css/markets/optimark-editor.css",)
    scripts = ("js/markets/optimark/editor/element.js",)

    side: Side
    around: Decimal
    """The price in the middle of the grid."""
    id: Name = "me"
    columns: Annotated[int, msgspec.Meta(ge=1, le=100)] = 100

    def attempt(self, scope: Scope, answer: Answer) -> tuple[Scenario, object]:
        regions = _regions(answer)
        table = {"do": "profile", "id": self.id, "side": self.side.value}
        step = command_from(scope, {**table, "regions": parse_json(answer["answer"])})
        return inserted(scope, [step]), as_data(regions)

    def as_answer(self, example: object) -> Answer:
        regions = fields.convert(example, tuple[Region, ...], "example")
        return {"answer": msgspec.json.encode(regions).decode()}

    def controls(self, scope: Scope, answer: Answer) -> Context:
        try:
            regions = _regions(answer)
        except InputError:
            regions = ()
        return {"editor": self._editor(scope, regions)}

    def check(self, scope: Scope) -> None:
        super().check(scope)
        prices = self._editor(scope, ()).prices
        for example in (self.example, *(mistake.example for mistake in self.mistakes)):
            for region in _regions(self.as_answer(example)):
                if region.price not in prices or region.max > self.columns * COLUMN_SHARES:
                    raise InputError(_("an example lies outside the grid"), "around")

    def _editor(self, scope: Scope, regions: tuple[Region, ...]) -> Editor:
        return Editor.around(
            self.around,
            scope.run.timeline.words,
            columns=self.columns,
            side=self.side,
            quote=scope.run.timeline.moment(scope.position).after.quote,
            regions=regions,
            name="answer",
        )


def _regions(answer: Answer) -> tuple[Region, ...]:
    try:
        return RegionsField().clean(answer.get("answer", ""))
    except ValidationError as error:
        raise InputError("%(cause)s", cause=error.messages[0]) from None


def _limit(run: Facts, profile: str) -> Decimal:
    """The worst price for its owner that a profile names."""
    step = run.step(profile)
    prices: list[Decimal] = [region["price"] for region in step["regions"]]
    return max(prices) if step["side"] == "buy" else min(prices)


def _priority(
    run: Facts, profile: str, price: Decimal, size: Decimal, up_to: Decimal | None = None
) -> Decimal:
    """As the profile was entered. With `up_to`, the lowest over that range of sizes."""
    step = run.scenario.steps[int(run.place(profile)) - 1]
    if not isinstance(step, Profile):
        raise TypeError(profile)
    shape = Shape(step, 0, run.setup["tick"])
    first, last = max(int(size), LOT), int(up_to or size)
    sizes = [first, *(edge for edge in shape.edges if first < edge <= last)]
    return from_tenths(min(shape.tenths([price], sizes)[0]))


LESSON_PARTS = LessonParts(
    currency=DOLLARS,
    chapters=(
        Chapter("optimark", "OptiMark", gettext_lazy("Large orders meet without being seen.")),
    ),
    price_prefix="$",
    price_labels=".om-price",
    facts={
        "limit": _limit,
        "priority": _priority,
        "most": lambda run, profile: max(each["max"] for each in run.step(profile)["regions"]),
        "least": lambda run, profile: min(each["min"] for each in run.step(profile)["regions"]),
    },
    tasks=(DrawProfile,),
)
