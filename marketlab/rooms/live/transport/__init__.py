"""How a client reaches a room: by websocket or by HTTP polling, once it has been admitted."""
