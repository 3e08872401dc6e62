"""Rounds of trading with roles, robots and scores, as a class or a rehearsal plays them."""
