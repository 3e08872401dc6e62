"""The "Ready for class?" page, and the test page that it asks a phone to open."""
