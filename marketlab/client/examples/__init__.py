"""One strategy a market, to copy and improve. Run one with `python -m`."""
