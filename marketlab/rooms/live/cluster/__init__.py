"""Runs each room in exactly one process, and relays it to any others that have its clients."""
