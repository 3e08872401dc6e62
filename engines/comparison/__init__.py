"""One order in every market: the same seeded traders, the measures, and the experiments."""
