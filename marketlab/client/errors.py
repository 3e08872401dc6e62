class CannotTrade(Exception):
    """Trying again would not help. The message says what to do."""


class TokenRefused(CannotTrade):
    """The token is wrong or revoked, or the room does not allow programs."""


def check_market(written_for: str | None, played: str) -> None:
    if written_for not in (None, played):
        raise CannotTrade(f"This strategy is for {written_for}, but the market is {played}.")
