"""Every limit on a live room. docs/teaching.md states them."""

from typing import Final

MAX_SEATS: Final = 1_200
MAX_NICKNAME_LENGTH: Final = 20
MAX_MESSAGE_LENGTH: Final = 280
MAX_ROUNDS_PLAYED: Final = 50
MAX_SOCKETS_A_SEAT: Final = 5
MAX_SOCKET_MESSAGE_BYTES: Final = 64 * 1024

COMMANDS_A_SECOND: Final = 4
COMMAND_BURST: Final = 12
COMMAND_LIFE_MS: Final = 10_000
"""A command made from a picture older than this is refused, however it was delayed."""
REMEMBERED_IDS: Final = 128
"""More than a seat can send in a command's life, so a repeat is either known or too old."""

MAX_ROOMS_AN_INSTRUCTOR: Final = 500
MAX_SOLO_ROOMS: Final = 500
MAX_LIVE_SOLO_ROOMS: Final = 40
SOLO_ROOM_LIFE_HOURS: Final = 24
