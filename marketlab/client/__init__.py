"""Trade in a live room from your own program, or practise offline. See docs/teaching/api.md."""

from engines.simulation.messages import Pass
from marketlab.client.command_line import main
from marketlab.client.errors import CannotTrade, TokenRefused
from marketlab.client.offline import practise
from marketlab.client.online import trade

__all__ = ["CannotTrade", "Pass", "TokenRefused", "main", "practise", "trade"]
