"""The parts of lessons and practice that a market builds on: queries, tasks and problems."""
