"""Turns a room's state into text: HTML for its screens, and JSON for students' programs."""
