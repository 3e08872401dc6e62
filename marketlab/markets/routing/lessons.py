"""Routing in lessons: the task of splitting an order across venues."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Name
from engines.routing.venues import Venue
from engines.scenario import Scenario, fields
from marketlab.kit.exercises.formats import figure
from marketlab.kit.exercises.goals import Goal, command_from, inserted
from marketlab.kit.exercises.lesson_parts import Chapter, LessonParts
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import Answer, Verdict, typed_number
from marketlab.kit.money import YEN_IN_WORDS
from marketlab.kit.types import Context
from marketlab.markets.routing.journey import part_id
from marketlab.web.numbers import THOUSANDS


class Split(Goal, frozen=True, kw_only=True):
    """A task in which the learner divides `total` shares among `venues` by hand."""

    kind = "split"
    template = "markets/routing/split_task.html"
    venues: tuple[Venue, ...]
    total: str
    each: Any
    """The step that every part becomes, less its id, venue, quantity and trader."""
    trader: Name = "me"

    def attempt(self, scope: Scope, answer: Answer) -> tuple[Scenario, dict[str, Decimal]]:
        parts = {
            venue.value: typed_number(
                answer.get(venue.value, "").strip() or "0", venue.value, THOUSANDS
            )
            for venue in self.venues
        }
        total, placed = scope.ask(self.total), sum(parts.values(), Decimal())
        if placed != total:
            raise InputError(
                _("Your parts add up to %(placed)s shares. Place exactly %(total)s."),
                placed=figure(placed),
                total=figure(total),
            )
        common = fields.members(self.each, "each") | {"trader": self.trader}
        tables = [
            common | {"id": part_id(self.trader, venue), "venue": venue, "quantity": quantity}
            for venue, quantity in parts.items()
            if quantity
        ]
        return inserted(scope, [command_from(scope, table) for table in tables]), parts

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        verdict = super().mark(scope, answer)
        parts = verdict.scope.known["given"].items()
        listed = " · ".join(f"{venue} {figure(shares)}" for venue, shares in parts if shares)
        return verdict._replace(given=listed)

    def controls(self, scope: Scope, answer: Answer) -> Context:
        return {
            "blanks": [
                {"name": venue.value, "label": venue.value, "typed": answer.get(venue.value, "")}
                for venue in self.venues
            ],
            "total": figure(scope.ask(self.total)),
        }


LESSON_PARTS = LessonParts(
    currency=YEN_IN_WORDS,
    chapters=(
        Chapter(
            "routing", gettext_lazy("Routing"), gettext_lazy("One order, many places to send it.")
        ),
    ),
    price_labels="th[scope=row]",
    tasks=(Split,),
)
