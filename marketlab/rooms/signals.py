from django.dispatch import Signal

assigned_round_finished = Signal()
"""Sent with `room` and `played`, inside the transaction that stores the round's scores."""
