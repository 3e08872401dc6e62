"""Each market as the site shows it: words, forms and pictures."""
