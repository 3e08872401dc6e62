"""What `serve` does: prepare the data folder, find an address, and run a web server."""
