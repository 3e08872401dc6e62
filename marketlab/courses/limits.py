"""Every limit on a course. docs/teaching/courses.md states them."""

from typing import Final

MAX_COURSES: Final = 100
MAX_MEMBERS: Final = 1_200
MAX_ASSIGNMENTS: Final = 100
MAX_SOLO_GAMES: Final = 20
"""That one student plays for one assignment."""
MAX_POINTS: Final = 1_000
LINK_MISSES_AN_ADDRESS: Final = 600
MAX_TEXT_LENGTH: Final = 120
"""Of a title, or of a student's name, id, email address or section."""
