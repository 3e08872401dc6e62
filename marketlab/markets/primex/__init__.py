"""Primex on the site."""
