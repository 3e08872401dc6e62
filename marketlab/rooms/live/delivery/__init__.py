"""One process's connections to a room: it throttles their commands and builds their frames."""
