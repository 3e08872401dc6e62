"""Trade in a live room from your own program, or practise offline. docs/api.md shows how."""

from marketlab.client.command_line import main
from marketlab.client.offline import practise
from marketlab.client.online import TokenRefused, trade

__all__ = ["TokenRefused", "main", "practise", "trade"]
