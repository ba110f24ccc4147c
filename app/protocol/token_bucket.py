"""A limit on how often something may happen."""

import time
from typing import NamedTuple


class Rate(NamedTuple):
    per_second: float
    burst: float


class TokenBucket:
    def __init__(self, per_second: float, burst: float) -> None:
        self._per_second, self._burst = per_second, burst
        self._left, self._counted_at = burst, time.monotonic()

    @property
    def left(self) -> float:
        now = time.monotonic()
        self._left = min(self._burst, self._left + self._per_second * (now - self._counted_at))
        self._counted_at = now
        return self._left

    def take(self, amount: float = 1) -> bool:
        """Whether anything was left. A large amount may overdraw it, and is then waited off."""
        if self.left < 1:
            return False
        self._left -= amount
        return True

    def borrow(self, amount: float) -> float:
        """Take it in any case. Returns the seconds until it is paid back."""
        self._left = self.left - amount
        return max(0, -self._left / self._per_second)
