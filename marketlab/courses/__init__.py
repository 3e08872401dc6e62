"""Courses: their members, assignments and grades."""
