"""The dashboard. Only `show` is public."""

from .showing import show

__all__ = ["show"]
