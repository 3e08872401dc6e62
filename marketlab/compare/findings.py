"""An experiment's verdicts. Each is read from the runs' interval, and from nothing else."""

from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from engines.comparison.intervals import Estimate
from engines.comparison.study import Results
from marketlab.compare import figures
from marketlab.compare.experiments import experiments
from marketlab.compare.figures import Cell, Series
from marketlab.compare.guides import GUIDES
from marketlab.compare.markets import title_of
from marketlab.web.charts import Figure


class Verdict(NamedTuple):
    question: str
    answer: str
    evidence: str
    standing: str
    """How it stands with the source: "agrees", "against", "inconclusive" or "silent"."""
    estimate: Estimate

    @property
    def standing_words(self) -> str:
        return {
            "agrees": _("Agrees with the source"),
            "against": _("Goes against the source"),
            "inconclusive": _("Inconclusive"),
            "silent": _("The source does not say"),
        }[self.standing]


def standing(found: int, argued: int | None) -> str:
    if not found:
        return "inconclusive"
    if argued is None:
        return "silent"
    return "agrees" if found == argued else "against"


class Findings:
    """The results of a guided experiment, as verdicts, a chart and a table."""

    def __init__(self, slug: str, results: Results, prediction: int | None = None) -> None:
        self.slug, self.results, self.prediction = slug, results, prediction
        self.experiment, self.guide, self.study = experiments()[slug], GUIDES[slug], results.study
        self.settings = [f"{setting:,}" for setting in self.experiment.settings]
        self.series = [
            Series(str(self.guide.lines[key]), [results.estimate(each) for each in line])
            for key, line in self.experiment.lines.items()
        ]
        self.verdicts = [self._verdict(key) for key in self.experiment.claims]

    def on_prediction(self) -> str:
        if self.prediction is None:
            return ""
        found, question = self.verdicts[0].estimate.sign, self.guide.first_question
        said = {"prediction": question.answer(self.prediction)}
        if found == self.prediction:
            return _("You predicted: “%(prediction)s” The runs agree with you.") % said
        if not found:
            return _("You predicted: “%(prediction)s” These runs do not settle it.") % said
        return _("You predicted: “%(prediction)s” The runs say otherwise.") % said

    def thresholds(self) -> list[str]:
        if not (wording := self.guide.threshold):
            return []
        sentences = []
        for key, name in self.guide.lines.items():
            setting = self.experiment.positive_from(key, self.results)
            text = wording.never if setting is None else wording.reached
            sentences.append(str(text) % {"line": name, "setting": setting})
        return sentences

    def figure(self) -> Figure:
        guide = self.guide
        return figures.lines(self.series, self.settings, str(guide.along), _("basis points"))

    def rows(self) -> list[tuple[str, list[Cell]]]:
        return [
            (setting, [Cell.of(line.estimates[index], is_difference=True) for line in self.series])
            for index, setting in enumerate(self.settings)
        ]

    def arm_names(self) -> list[str]:
        return [
            str(self.guide.arm) % ({"market": title_of(arm)} | vars(arm.conditions))
            for arm in self.study.arms
        ]

    def as_json(self) -> dict[str, Any]:
        lines = zip(self.experiment.lines, self.series, strict=True)
        claims = zip(self.experiment.claims, self.verdicts, strict=True)
        return {
            "settings": self.experiment.settings,
            "lines": {key: [each._asdict() for each in line.estimates] for key, line in lines},
            "claims": {key: v.estimate._asdict() | {"standing": v.standing} for key, v in claims},
        }

    def _verdict(self, key: str) -> Verdict:
        claim, question = self.experiment.claims[key], self.guide.questions[key]
        found = self.results.estimate(claim.contrast)
        evidence = _("%(what)s: %(mean)s basis points (95%% interval: %(interval)s).") % {
            "what": question.measured,
            "mean": figures.number(found.mean, signed=True),
            "interval": figures.interval(found),
        }
        return Verdict(
            str(question.text),
            question.answer(found.sign),
            evidence,
            standing(found.sign, claim.source_sign),
            found,
        )
