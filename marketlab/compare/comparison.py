"""The markets side by side, for the page and for `manage.py compare`."""

from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from engines.comparison.intervals import Estimate
from engines.comparison.study import Arm, Contrast, Results
from marketlab.compare import figures
from marketlab.compare.experiments import BASELINE
from marketlab.compare.figures import Cell, Series
from marketlab.compare.markets import title_of
from marketlab.kit.types import Text
from marketlab.web.charts import Figure


class Measure(NamedTuple):
    title: Text
    unit: Text
    meaning: Text
    bounds: tuple[float, float] = (float("-inf"), float("inf"))
    """What it can be. An interval is cut to these."""


MEASURES = {
    "shortfall_bp": Measure(
        _("Implementation shortfall"),
        _("basis points"),
        _(
            "What you paid, with fees, above the midpoint of the bid and ask when you arrived. "
            "Unfilled shares are charged as if bought at the deadline. Lower is better."
        ),
    ),
    "filled_percent": Measure(
        _("Share filled"),
        _("percent"),
        _("How much of your order had traded by its deadline."),
        (0, 100),
    ),
    "seconds_to_fill": Measure(
        _("Time to fill"),
        _("seconds"),
        _("How long the average share waited. One that never filled counts until the deadline."),
        (0, float("inf")),
    ),
    "impact_bp": Measure(
        _("Price impact"),
        _("basis points"),
        _(
            "How much higher the midpoint stood just after your order than in the very same run "
            "played again without it."
        ),
    ),
}

GAINS = {
    "you": _("You"),
    "naturals": _("Natural traders"),
    "informed": _("Informed traders"),
    "makers": _("Market makers"),
    "fees": _("The market’s fees"),
}


class Row(NamedTuple):
    market: str
    level: Cell
    difference: Cell | None


class Panel(NamedTuple):
    measure: Measure
    figure: Figure
    rows: list[Row]


class Comparison:
    """The results of a study with one arm per market, as a headline, charts and tables."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.study = results.study
        self.names = {arm: title_of(arm) for arm in self.study.arms}
        self.baseline = min(self.study.arms, key=lambda arm: arm.market != BASELINE)
        self.baseline_name = self.names[self.baseline]

    def level(self, arm: Arm, measure: str) -> Estimate:
        mean, low, high = self.results.estimate(Contrast(measure, (arm,)))
        if measure not in MEASURES or low is None or high is None:
            return Estimate(mean, low, high)
        least, most = MEASURES[measure].bounds
        return Estimate(mean, max(low, least), min(high, most))

    def difference(self, arm: Arm, other: Arm, measure: str) -> Estimate:
        return self.results.estimate(Contrast(measure, (arm,), (other,)))

    def headline(self) -> str:
        """A market is called the cheapest only if it clearly beat each of the others."""
        measure = "shortfall_bp"
        best, *others = sorted(self.names, key=lambda arm: self.level(arm, measure).mean)
        close = [arm for arm in others if self.difference(arm, best, measure).sign <= 0]
        facts = {
            "market": self.names[best],
            "cost": figures.number(self.level(best, measure).mean),
            "others": ", ".join(self.names[arm] for arm in close),
        }
        if not others:
            return (
                gettext(
                    "Your order cost %(cost)s basis points in %(market)s. This site has no other "
                    "market to compare it with."
                )
                % facts
            )
        if close:
            return (
                gettext(
                    "No market was clearly the cheapest. %(market)s had the lowest average cost, "
                    "%(cost)s basis points, but these runs cannot tell it apart from: %(others)s."
                )
                % facts
            )
        return (
            gettext(
                "%(market)s was the cheapest for your order, at %(cost)s basis points. "
                "Run for run, it beat each of the others by more than chance explains."
            )
            % facts
        )

    def panels(self) -> list[Panel]:
        return [self._panel(key, measure) for key, measure in MEASURES.items()]

    def gains_figure(self) -> Figure:
        series = [
            Series(name, [self.level(arm, f"gain_{group}_bp") for group in GAINS])
            for arm, name in self.names.items()
        ]
        return figures.grouped_rows(series, [*map(str, GAINS.values())], gettext("basis points"))

    def gains_rows(self) -> list[tuple[Text, list[Cell]]]:
        return [
            (title, [Cell.of(self.level(arm, f"gain_{group}_bp")) for arm in self.names])
            for group, title in GAINS.items()
        ]

    def shortfall_by_run(self) -> list[list[tuple[str, str]]]:
        samples = [self.results.sample(arm, "shortfall_bp") for arm in self.names]
        return [
            list(zip(self.names.values(), map(figures.number, run), strict=True))
            for run in zip(*samples, strict=True)
        ]

    def as_json(self) -> dict[str, Any]:
        def entry(arm: Arm, measure: str) -> dict[str, Any]:
            paired = self.difference(arm, self.baseline, measure)
            return self.level(arm, measure)._asdict() | {
                f"minus_{self.baseline.market}": paired._asdict()
            }

        return {
            arm.market: {
                **{measure: entry(arm, measure) for measure in MEASURES},
                "gain_bp": {group: entry(arm, f"gain_{group}_bp") for group in GAINS},
            }
            for arm in self.names
        }

    def _panel(self, key: str, measure: Measure) -> Panel:
        rows, series = [], []
        for arm, name in self.names.items():
            level = self.level(arm, key)
            paired = Cell.of(self.difference(arm, self.baseline, key), is_difference=True)
            rows.append(Row(name, Cell.of(level), None if arm == self.baseline else paired))
            series.append(Series(name, [level]))
        return Panel(measure, figures.one_row_each(series, str(measure.unit)), rows)
