"""A token bucket."""

import time


class Allowance:
    def __init__(self, per_second: float, most: float) -> None:
        self._per_second, self._most = per_second, most
        self._left, self._counted_at = most, time.monotonic()

    @property
    def left(self) -> float:
        now = time.monotonic()
        self._left = min(self._most, self._left + self._per_second * (now - self._counted_at))
        self._counted_at = now
        return self._left

    def take(self, amount: float = 1) -> bool:
        """Whether anything was left. A large amount may overdraw it, and is then waited off."""
        if self.left < 1:
            return False
        self._left -= amount
        return True
