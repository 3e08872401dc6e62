"""Endless practice: problems drawn from a seed, and marked by the engines."""
