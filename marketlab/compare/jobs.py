"""What runs in a worker. The browser holds the outcomes between pieces; the server keeps none."""

import msgspec
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from engines.comparison.measures import Outcome
from engines.comparison.study import Arm, Results, Study
from engines.comparison.world import YOU
from marketlab.compare.comparison import Comparison
from marketlab.compare.findings import Findings
from marketlab.compare.plans import BadPlan, Plan
from marketlab.kit.registry import market_named
from marketlab.sandbox.links import sandbox_url

_LARGEST_FIGURE = 10**6


def report_html(plan: Plan, query: str, body: bytes) -> str:
    try:
        outcomes = msgspec.json.decode(body, type=list[Outcome])
    except msgspec.DecodeError:
        outcomes = []
    is_sane = all(abs(figure) < _LARGEST_FIGURE for outcome in outcomes for figure in outcome)
    if len(outcomes) != plan.study.trials or not is_sane:
        raise BadPlan(_("Some runs did not arrive whole. Run it again."))
    results = Results(plan.study, outcomes)
    if plan.experiment:
        findings = Findings(plan.experiment, results, plan.prediction)
        return render_to_string("compare/findings.html", {"findings": findings})
    context = {"comparison": Comparison(results), "query": query}
    return render_to_string("compare/comparison.html", context)


def link_to_run(study: Study, arm: Arm, run: int) -> str:
    """The whole session, paused just before your order arrives."""
    session = study.session(arm, run)
    title = _("Comparison run %(run)s, seed %(seed)s") % {"run": run, "seed": study.seed}
    scenario = session.adapter.scenario(title)
    yours = (n for n, step in enumerate(scenario.steps) if step.trader_name == YOU)
    before = next(yours, 0)
    return sandbox_url(scenario, market_named(arm.market).timeline(scenario).position_after(before))
