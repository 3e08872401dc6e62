"""The comparison lab: one order in four markets, and the guided experiments."""
