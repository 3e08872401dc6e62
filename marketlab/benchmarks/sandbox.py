"""How long the server takes to answer one step of a sandbox.

Every beat of every gallery example is asked for in turn, as a browser's Step button does, through
the middleware, the view and a worker process. The network is left out. One pass warms the workers.
"""

from collections.abc import Iterator
from statistics import median, quantiles
from time import perf_counter
from typing import Any

from django.test import Client
from django.urls import reverse

from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import all_markets
from marketlab.sandbox.links import pack


def measure(options: dict[str, Any]) -> dict[str, Any]:
    figures = {}
    for manifest in all_markets():
        list(_step_times_ms(manifest))
        times = list(_step_times_ms(manifest))
        figures[f"{manifest.name}_steps"] = float(len(times))
        figures[f"{manifest.name}_median_ms"] = median(times)
        figures[f"{manifest.name}_p99_ms"] = quantiles(times, n=100, method="inclusive")[-1]
    return figures


def _step_times_ms(manifest: Manifest) -> Iterator[float]:
    client = Client(headers={"Host": "localhost", "Accept-Encoding": "gzip"})
    for example in manifest.sandbox.gallery:
        scenario = manifest.scenario(example.slug)
        state = pack(scenario)
        for position in range(manifest.timeline(scenario).length):
            started = perf_counter()
            response = client.post(
                reverse("sandbox", args=[manifest.name]),
                {"state": state, "position": position, "go": "beat"},
            )
            yield (perf_counter() - started) * 1000
            if response.status_code != 200:
                raise RuntimeError(f"{example.slug} failed at position {position}")
