"""A room in memory, and the commands that change it. All of it runs on the room's own thread."""
