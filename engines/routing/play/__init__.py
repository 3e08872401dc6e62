"""Best execution as a game: customers buy shares for clients, by hand or through a router."""

from engines.routing.play.game import BestExecution

GAME = BestExecution
