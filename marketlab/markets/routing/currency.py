"""Two ways of writing yen that only routing needs."""

from typing import Final

from marketlab.kit.money import YEN, Currency

PADDED_YEN: Final = YEN._replace(pads_prices=True)
"""For averages and savings per share, which are compared to the hundredth of a yen: ¥4,002.00."""
BARE_YEN: Final = Currency("%(amount)s", usual_places=0)
"""For a panel whose heading already says that it is in yen."""
