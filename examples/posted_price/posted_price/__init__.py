"""A market in which sellers post take-it-or-leave-it prices, and buyers choose among them."""
