"""Changes which markets the site has, for one test."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from asgiref.sync import sync_to_async

from marketlab import workers
from marketlab.compare.experiments import experiments
from marketlab.kit.exercises.kinds import task_kinds
from marketlab.kit.registry import registry
from marketlab.lessons import catalog
from marketlab.practice import sets
from marketlab.practice.catalog import problem_kinds

_CACHES = (experiments, task_kinds, problem_kinds, catalog.shipped, catalog.glossary, catalog._read)


def without_markets(*names):
    return _site_with({name: m for name, m in registry().markets.items() if name not in names})


def without_parts(**parts):
    """Every market loses these parts of its manifest, as in `lab=None`."""
    return _site_with({name: replace(m, **parts) for name, m in registry().markets.items()})


@contextmanager
def _site_with(markets):
    async def in_this_process(job, *args):
        return await sync_to_async(job)(*args)

    kinds = {kind.name: kind.title for market in markets.values() for kind in market.practice}
    with (
        patch.object(registry(), "markets", markets),
        patch.object(sets, "KINDS", kinds),
        patch.multiple(workers, in_worker=in_this_process, warm_up=lambda: None),
    ):
        _clear_caches()
        try:
            yield
        finally:
            _clear_caches()


def _clear_caches():
    for cached in _CACHES:
        cached.cache_clear()
