"""The projector stays open for a whole class, through live rounds and debriefs with charts.

For the hour-long form: PROJECTOR_ROUNDS=30 PROJECTOR_SECONDS=110 pytest -s with this file.
"""

import os

from tests.browser.classroom import end_round, open_room
from tests.browser.visitor import PROJECTOR

ROUNDS = int(os.environ.get("PROJECTOR_ROUNDS", 4))
SECONDS = int(os.environ.get("PROJECTOR_SECONDS", 2))
CHART_SHOWINGS = 5


def held_by(devtools):
    devtools.send("HeapProfiler.collectGarbage")
    found = {m["name"]: m["value"] for m in devtools.send("Performance.getMetrics")["metrics"]}
    return {name: found[name] for name in ("JSHeapUsedSize", "Nodes", "JSEventListeners")}


def test_the_projectors_memory_stays_flat(visit, server):
    console, code = open_room(visit, server, "the-crowd")
    projector = console.context.new_page()
    projector.set_viewport_size(PROJECTOR)
    projector.goto(f"/room/{code}/projector/")
    devtools = console.context.new_cdp_session(projector)
    devtools.send("Performance.enable")
    readings = []
    for _round in range(ROUNDS):
        console.locator("[data-command*=start_round]").first.dispatch_event("click")
        console.click("#open-trading")
        projector.wait_for_timeout(SECONDS * 1000)
        if console.locator("#end-round").count():
            end_round(console)
        console.click("#show-debrief")
        for _showing in range(CHART_SHOWINGS):
            console.wait_for_selector("#slide-on[data-command*=': 1}']")
            console.keyboard.press("PageDown")
            # Not `wait_for_selector`, whose handle would itself keep the chart alive.
            projector.locator("plotly-chart .main-svg").first.wait_for()
            console.wait_for_selector("#slide-on[data-command*=': 2}']")
            console.keyboard.press("PageUp")
            projector.locator("plotly-chart").wait_for(state="detached")
        readings.append(held_by(devtools))
        print(readings[-1])
    early, last = readings[1], readings[-1]
    assert last["JSHeapUsedSize"] < early["JSHeapUsedSize"] + 5e6
    assert last["Nodes"] < early["Nodes"] + 300
    assert last["JSEventListeners"] < early["JSEventListeners"] + 10
