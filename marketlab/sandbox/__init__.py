"""Sandboxes. The whole state travels with the browser, so the server stores nothing."""
