"""OptiMark on the site."""
