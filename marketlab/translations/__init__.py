"""Keeps the translations in marketlab/locale/ complete. Only developers need this, and Babel."""
