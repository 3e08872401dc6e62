"""Replays of finished rounds, shown with the sandbox's picture and controls."""
