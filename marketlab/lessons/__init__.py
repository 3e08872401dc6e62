"""Lessons: their file format, their marking, their pages and a learner's progress."""
