from tests.rooms.conftest import instructor, open_room

__all__ = ["instructor", "open_room"]
