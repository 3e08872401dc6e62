"""What every page shares: the home page, form rendering, template parts and headers."""
