"""The Tokyo Stock Exchange on the site."""
