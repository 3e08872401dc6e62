"""Class lists, as learning systems and spreadsheets save them."""
