import time


class TokenBucket:
    """A rate limit that allows short bursts."""

    def __init__(self, per_second: int, burst: int) -> None:
        self._per_second, self._burst = per_second, burst
        self._tokens = float(burst)
        self._filled_at = time.monotonic()

    def take(self) -> bool:
        """Returns False if the caller is over the limit."""
        now = time.monotonic()
        earned = (now - self._filled_at) * self._per_second
        self._tokens, self._filled_at = min(self._tokens + earned, self._burst), now
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True
