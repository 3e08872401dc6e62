"""Live rooms: a class trades together, and a journal keeps every command."""
