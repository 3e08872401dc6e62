"""The engines' speed. Each market's module gives its own method."""

from typing import Any

from marketlab.benchmarks import arrowhead, optimark


def measure(options: dict[str, Any]) -> dict[str, Any]:
    figures: dict[str, Any] = arrowhead.measure() | optimark.measure()
    if figures["vs_pyorderbook"] is None:
        figures["note"] = "To compare with the peers: pip install pyorderbook lightmatchingengine"
    return figures
