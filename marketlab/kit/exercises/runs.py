"""A lesson's scenarios: written out, shipped with the site, or varied from another."""

from collections.abc import Mapping, Sequence
from typing import Any, Final

import msgspec

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record
from engines.scenario import Scenario, fields, write_scenario
from engines.scenario.reader import scenario_from
from engines.scenario.syntax import Pairs, parse_json
from marketlab.kit.exercises.document import as_document, inside
from marketlab.kit.registry import is_installed, market_named

MAX_RUN_STEPS: Final = 300


class RunRecipe(Record, frozen=True):
    """A [runs.NAME] table. The `Any` fields stay as written until the market is known."""

    market: str | None = None
    like: str | None = None
    setup: Any = None
    without: tuple[str, ...] = ()
    change: Any = None
    order: tuple[str, ...] = ()
    steps: Any = None
    expect: Any = None


def build_scenarios(recipes: Mapping[str, RunRecipe]) -> dict[str, Scenario]:
    built: dict[str, Scenario] = {}
    for name, recipe in recipes.items():
        with inside(f"runs.{name}"):
            if not name.isidentifier():
                raise InputError(_("a run's name may hold only letters, digits and _"))
            built[name] = _build(recipe, built)
    return built


def reordered(scenario: Scenario, ids: Sequence[str]) -> Scenario:
    """The steps with these ids change places among themselves. All others stay."""
    names = [step.named_id for step in scenario.steps]
    for name in ids:
        if name not in names or ids.count(name) > 1:
            raise InputError(_('name "%(id)s" once, and give the run a step with that id'), id=name)
    sources = [names.index(name) for name in ids]
    steps = list(scenario.steps)
    for target, source in zip(sorted(sources), sources, strict=True):
        steps[target] = scenario.steps[source]
    return msgspec.structs.replace(scenario, steps=tuple(steps), title="", expect=None)


def _build(recipe: RunRecipe, earlier: Mapping[str, Scenario]) -> Scenario:
    if recipe.like:
        base = _original(recipe.like, earlier)
        top = fields.members(parse_json(write_scenario(base, indent=0)), "")
    elif recipe.market:
        top = {"format": as_document(1), "market": recipe.market, "setup": Pairs(), "steps": []}
    else:
        raise InputError(_('give either "market" or "like"'))
    if recipe != RunRecipe(like=recipe.like):
        top = {key: top[key] for key in ("format", "market", "setup", "steps")}
    top["setup"] = _merged(top["setup"], recipe.setup or Pairs(), "setup")
    top["steps"] = _steps(recipe, fields.items(top["steps"], "steps", None))
    expect = top.pop("expect", None) if recipe.expect is None else recipe.expect
    scenario = scenario_from(Pairs([*top.items(), ("expect", expect)]))
    if not recipe.order:
        return scenario
    with inside("order"):
        return msgspec.structs.replace(reordered(scenario, recipe.order), expect=scenario.expect)


def _original(name: str, earlier: Mapping[str, Scenario]) -> Scenario:
    if name in earlier:
        return earlier[name]
    market, _slash, slug = name.partition("/")
    slugs = market_named(market).scenario_files() if is_installed(market) else {}
    if slug not in slugs:
        known = [f"{market}/{each}" for each in slugs] or [*earlier, "MARKET/SCENARIO"]
        raise fields.unknown(name, known, "like")
    return market_named(market).scenario(slug)


def _steps(recipe: RunRecipe, inherited: list[object]) -> list[object]:
    changes = fields.members(recipe.change or Pairs(), "change", fold_case=False)
    tables = [fields.members(step, "steps") for step in inherited]
    names = [str(table.get("id", table["do"])) for table in tables]
    for place, wanted in (("without", recipe.without), ("change", changes)):
        for name in wanted:
            if name not in names:
                raise fields.unknown(name, dict.fromkeys(names), place)
    kept: list[object] = [
        _merged(step, changes.get(name, Pairs()), f"change.{name}")
        for name, step in zip(names, inherited, strict=True)
        if name not in recipe.without
    ]
    added = fields.items(recipe.steps or [], "steps", None)
    return fields.items(kept + added, "steps", MAX_RUN_STEPS)


def _merged(original: object, changes: object, place: str) -> Pairs:
    """TOML has no null, so "" takes a field away."""
    merged = fields.members(original, place) | fields.members(changes, place)
    return Pairs((key, value) for key, value in merged.items() if value != "")
