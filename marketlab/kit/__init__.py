"""What a market implements, and what it may use. docs/developing/markets.md shows how."""
