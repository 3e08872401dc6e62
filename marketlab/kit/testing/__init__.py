"""Checks for a market's own tests. They need neither Django nor a test runner."""
