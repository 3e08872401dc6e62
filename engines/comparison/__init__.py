"""One order in four markets: the same seeded traders, the measures, and the guided experiments."""
