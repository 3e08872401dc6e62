"""Every limit on a live room. docs/teaching/first-class.md states them."""

from typing import Final

MAX_SEATS: Final = 1_200
MAX_NICKNAME_LENGTH: Final = 20
MAX_MESSAGE_LENGTH: Final = 280
MAX_ROUNDS_PLAYED: Final = 50
MAX_SOCKETS_PER_SEAT: Final = 5
MAX_INSTRUCTOR_SOCKETS: Final = 12
MAX_SOCKET_MESSAGE_BYTES: Final = 64 * 1024

COMMANDS_PER_SECOND: Final = 4
COMMAND_BURST: Final = 12
MESSAGES_PER_SECOND: Final = 20
MESSAGE_BURST: Final = 200
"""A connection that sends more than this, of any kind, is closed."""
MAX_COMMANDS_PER_ROUND: Final = 5_000
MAX_COMMAND_BYTES_PER_ROUND: Final = 2_000_000
"""What one seat may add to a round's journal."""
COMMAND_LIFE_MS: Final = 10_000
"""A command made from a picture older than this is refused, however it was delayed."""
REMEMBERED_IDS: Final = 64
"""More than a seat can send in a command's life, so a repeat is either known or too old."""

MAX_ROOMS_PER_INSTRUCTOR: Final = 500
MAX_SOLO_ROOMS: Final = 500
SOLO_ROOMS_PER_VISITOR: Final = 10
"""A newer one replaces the oldest."""
MAX_SOLO_ROUNDS_PLAYED: Final = 12
"""Fewer than a class may, because anyone can open such a room and fill its journal."""
MAX_LIVE_SOLO_ROOMS: Final = 40
SOLO_ROOM_LIFE_HOURS: Final = 24
MAX_LIVE_ASSIGNED_ROOMS: Final = 100
"""Counted apart from other solo rooms, so that strangers cannot keep a class from its homework."""
ASSIGNED_ROOM_LIFE_DAYS: Final = 7
