"""The context of stage.html: the axes of the profile editor, and the 3-D surface."""

from decimal import Decimal
from itertools import islice
from statistics import mean

from engines.optimark import Profile, Setup, View
from engines.scenario import Scenario
from marketlab.kit.timeline import Moment
from marketlab.kit.types import Context
from marketlab.markets.optimark.charts import surface_chart
from marketlab.markets.optimark.editor import Editor
from marketlab.markets.optimark.picture import Scene


def stage(moment: Moment[Setup, View]) -> Context:
    scene = Scene(moment)
    quote = scene.view.quote
    centre = quote.bid if quote else _opening_price(moment.scenario)
    return {
        "editor": Editor.around(centre, moment.words, quote=quote, name="painted"),
        "surface": surface_chart(scene) if moment.options.get("surface") else None,
    }


def _opening_price(scenario: Scenario) -> Decimal | None:
    """Taken from the steps, not the market, so that the editor's rows stay put as time moves."""
    profiles = (step for step in scenario.steps if isinstance(step, Profile) and step.regions)
    prices = [profile.regions[0].price for profile in islice(profiles, 2)]
    return mean(prices) if prices else None
