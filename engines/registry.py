"""The engines that files may name. `engines` adds its own, and the site adds plug-ins'."""

from collections.abc import Mapping

from engines.market import AnyMarket

_engines: dict[str, type[AnyMarket]] = {}


def register_engine(engine: type[AnyMarket]) -> None:
    """Let scenarios name this engine. Raises `ValueError` if another has its name."""
    if _engines.setdefault(engine.name, engine) is not engine:
        raise ValueError(f"another engine is already called {engine.name!r}")


def unregister_engine(engine: type[AnyMarket]) -> None:
    if _engines.get(engine.name) is engine:
        del _engines[engine.name]


def engines_by_name() -> Mapping[str, type[AnyMarket]]:
    return _engines


def engine_named(name: str) -> type[AnyMarket]:
    return _engines[name]
