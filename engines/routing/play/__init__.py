"""Best execution as a game: customers buy a block of shares, by hand or through a router."""

from engines.routing.play.game import BestExecution

GAME = BestExecution
