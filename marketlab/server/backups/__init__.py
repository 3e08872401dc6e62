"""A backup is one SQLite file: the site's tables, and one more that holds its secret key.

So it has one format whatever the site runs on, and the site's own migrations keep it readable.
"""
