"""Instructors, the only people with accounts."""
