"""The dashboard. Only `show` and `LiveSociety` are public."""

from typing import TYPE_CHECKING, Any

from .showing import show

if TYPE_CHECKING:
    from .component.live_society import LiveSociety

__all__ = ["LiveSociety", "show"]


def __getattr__(name: str) -> Any:
    """Panel takes a second to import, which the command line must not wait for."""
    if name != "LiveSociety":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .component.live_society import LiveSociety

    return LiveSociety
