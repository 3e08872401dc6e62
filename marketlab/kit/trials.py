"""Runs each part of a market briefly at start-up. These need Django's settings, and raise `Fault`.

A manifest can look sound and still fail at its first use, on a page that all the markets share.
"""

import gettext
from collections import defaultdict
from typing import Final

from django.template.loader import get_template, render_to_string

from engines.comparison.makers import Experience
from engines.comparison.session import play
from engines.comparison.world import Conditions, make_world
from engines.simulation.activity import Activity
from engines.simulation.rehearsal import deal_roles
from engines.simulation.round import Round
from marketlab.kit import story
from marketlab.kit.checks import Fault, trying
from marketlab.kit.live import LiveMarket
from marketlab.kit.manifest import Example, Lab, Manifest
from marketlab.kit.types import Context

SANDBOX_TEMPLATES: Final = ("sandbox.html", "stage.html", "picture.html", "emblem.svg")
LIVE_TEMPLATES: Final = ("market", "own", "controls", "hidden", "levers", "head")
TRIAL_PERIODS: Final = 3
TRIAL_ROUND_MS: Final = 10_000


def try_out(market: Manifest) -> None:
    """Load its catalogs and templates, draw its first example, and start a run in the lab."""
    for file in sorted((market.folder / "locale").glob("*/LC_MESSAGES/django.mo")):
        with trying(file.relative_to(market.folder).as_posix()), file.open("rb") as opened:
            gettext.GNUTranslations(opened)
    live = [f"live/{name}.html" for name in LIVE_TEMPLATES] if market.live else []
    for name in (*SANDBOX_TEMPLATES, *live):
        with trying(f"templates/markets/{market.name}/{name}"):
            get_template(f"markets/{market.name}/{name}")
    with trying("its emblem"):
        render_to_string(f"markets/{market.name}/emblem.svg")
    for example in market.sandbox.gallery:
        with trying(f'the example "{example.slug}"'):
            if market.scenario(example.slug).market != market.name:
                raise Fault("it is a scenario of another market")
    try_example(market, market.sandbox.gallery[0])
    if market.lab:
        _try_lab(market.lab)


def try_example(market: Manifest, example: Example) -> None:
    """Play it to its end, and make the sentences, the picture and the forms."""
    with trying(f'the example "{example.slug}"'):
        scenario = market.scenario(example.slug)
        timeline = market.timeline(scenario)
        moment = timeline.moment(timeline.length)
        moment.words.opening()
        for _time, event in moment.history:
            if type(event) not in market.engine.event_types:
                raise Fault(f"`event_types` lacks {type(event).__name__}")
        story.log(moment)
        context = {"moment": moment, "words": moment.words} | market.sandbox.stage(moment)
        context["picture"] = market.draw(moment, interactive=True)
        render_to_string(f"markets/{market.name}/stage.html", context)
        for action in market.sandbox.actions:
            action(scenario)


def try_activity(live: LiveMarket, activity: Activity) -> None:
    """Play the start of its first round with robots, draw a student's screen, and score it."""
    roles = deal_roles(activity, students=len(activity.student_roles))
    playing = Round(activity, 0, seed=1)
    playing.deal(roles)
    playing.advance(TRIAL_ROUND_MS)
    for trader in roles:
        game = playing.game_of(trader)
        public, seat = game.public_view(), game.seat_view(trader)
        words = live.words(game.market.setup)
        live.brief(seat.brief, words)
        contexts: dict[str, Context] = {
            "market": {"view": public} | live.public(public),
            "own": {"view": seat} | live.own(seat),
            "controls": {"view": seat} | live.controls(seat),
        }
        for name, context in contexts.items():
            template = f"markets/{activity.market}/live/{name}.html"
            render_to_string(template, {"live": live, "words": words} | context)
    playing.finish()
    kinds = {line.kind for score in playing.scores() for line in score.lines}
    if unlabelled := sorted(kinds - live.score_labels.keys()):
        raise Fault(f'`score_labels` lacks "{unlabelled[0]}"')


def _try_lab(lab: Lab) -> None:
    with trying("its lab adapter"):
        world = make_world("trial", Conditions())
        play(world, lab.adapter(Conditions(), defaultdict(Experience), world.seed), TRIAL_PERIODS)
