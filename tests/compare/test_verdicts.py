"""Verdicts follow the figures, whichever way those point."""

import pytest

from engines.comparison.measures import Outcome
from engines.comparison.study import Results, Study
from engines.comparison.world import Conditions
from marketlab.compare.comparison import Comparison
from marketlab.compare.experiments import experiments
from marketlab.compare.findings import Findings
from marketlab.compare.markets import one_arm_each


def results_of(arms, figure):
    outcomes = [
        Outcome(*[figure(arm, run)] * len(Outcome._fields)) for run in range(4) for arm in arms
    ]
    return Results(Study(arms, 4, 1), outcomes)


@pytest.mark.parametrize(
    ("slopes", "standing", "answer", "remark"),
    [
        ((1, 2, 1, 2), "agrees", "The spread gets wider.", "agree with you"),
        ((-1, -2, -1, -2), "against", "The spread gets narrower.", "say otherwise"),
        ((1, -1, 2, -1), "inconclusive", "There is no clear difference.", "do not settle"),
    ],
)
def test_a_claim_can_come_out_any_way(slopes, standing, answer, remark):
    arms = experiments()["hidden"].arms
    results = results_of(arms, lambda arm, run: slopes[run] * arm.conditions.hidden_percent)
    findings = Findings("hidden", results, prediction=1)
    assert (findings.verdicts[0].standing, findings.verdicts[0].answer) == (standing, answer)
    assert remark in findings.on_prediction()


def test_the_crowd_needed_is_the_least_from_which_the_saving_holds():
    def shortfall(arm, run):
        is_dearer = arm.market == "arrowhead" and arm.conditions.size > 2_000
        return float(is_dearer and arm.conditions.traders != 30)

    block, _, small = Findings(
        "block", results_of(experiments()["block"].arms, shortfall)
    ).thresholds()
    assert "from 60 traders up" in block
    assert "not clearly cheaper" in small


def test_a_market_is_cheapest_only_if_it_beats_every_other():
    def headline(routing):
        costs = {"primex": (1, 1, 1, 1), "routing": routing}
        arms = one_arm_each(Conditions())
        results = results_of(arms, lambda arm, run: costs.get(arm.market, (9,) * 4)[run])
        return Comparison(results).headline()

    assert headline((2, 2, 2, 2)).startswith("Primex was the cheapest")
    assert headline((0, 4, 0, 4)).endswith("cannot tell it apart from: Routing.")
