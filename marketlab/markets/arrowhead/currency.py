"""How sentences about Tokyo write yen."""

from typing import Final

from engines.scenario.fields import MAX_DECIMAL_PLACES
from marketlab.kit.money import YEN_IN_WORDS

EXACT_YEN: Final = YEN_IN_WORDS._replace(most_places=2 * MAX_DECIMAL_PLACES)
"""Never rounded, so that a refused price is quoted as it was typed. The longest amount is a
commission, which is the product of two typed numbers."""
