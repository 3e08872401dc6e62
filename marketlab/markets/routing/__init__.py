"""Smart order routing on the site."""
