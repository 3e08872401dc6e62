from tests.rooms.conftest import instructor, open_room, stopwatch

__all__ = ["instructor", "open_room", "stopwatch"]
