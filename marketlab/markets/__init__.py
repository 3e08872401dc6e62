"""The markets that come with MarketLab. The site finds each through its manifest."""
