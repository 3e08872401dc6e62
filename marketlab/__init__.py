"""The MarketLab site."""
