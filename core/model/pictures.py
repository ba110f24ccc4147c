"""News as pictures. Each is a rule on the square −1 ≤ x, y ≤ 1, so it can be drawn at any size.

They are shaped to cover about half of the square and to share little with each other. Saved runs
name them by position: add new ones at the end and leave these as they are.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Plane: TypeAlias = NDArray[np.float64]
Ink: TypeAlias = NDArray[np.bool_]


def _disc(x: Plane, y: Plane, radius: float) -> Ink:
    return x * x + y * y < radius * radius


def _heart(x: Plane, y: Plane) -> Ink:
    x, y = 1.32 * x, 1.32 * y + 0.1
    return (x * x + y * y - 1) ** 3 < x * x * y**3


def _face(x: Plane, y: Plane) -> Ink:
    outline = _disc(x, y, 1) & ~_disc(x, y, 0.79)
    eyes = _disc(abs(x) - 0.32, 0.8 * (y - 0.27), 0.19)
    return outline | eyes | (_disc(x, y + 0.1, 0.54) & (y < -0.14))


def _house(x: Plane, y: Plane) -> Ink:
    roof = (y > 0.15) & (y < 0.97 - 0.82 * abs(x))
    wall = (abs(x) < 0.92) & (y <= 0.15) & (y > -0.97)
    door = (abs(x + 0.32) < 0.25) & (y < 0)
    window = (abs(x - 0.36) < 0.26) & (abs(y + 0.26) < 0.26)
    return (roof | wall) & ~(door | window | _disc(x, y - 0.42, 0.22))


def _chessboard(x: Plane, y: Plane) -> Ink:
    return np.asarray((np.floor(2 * x) + np.floor(2 * y)) % 2 == 0)


def _waves(x: Plane, y: Plane) -> Ink:
    return (y + 0.13 * np.sin(2 * np.pi * x)) % 0.5 < 0.25


def _sun(x: Plane, y: Plane) -> Ink:
    return np.asarray(np.sin(8 * np.arctan2(y, x) + 0.1) > 0)


def _spiral(x: Plane, y: Plane) -> Ink:
    return (np.hypot(x, y) / 0.45 + np.arctan2(y, x) / (2 * np.pi)) % 1 < 0.5


def _stripes(x: Plane, y: Plane) -> Ink:
    return (x + y + 0.01) % 0.4 < 0.2


PICTURES: dict[str, Callable[[Plane, Plane], Ink]] = {
    "heart": _heart,
    "face": _face,
    "house": _house,
    "chessboard": _chessboard,
    "waves": _waves,
    "sun": _sun,
    "spiral": _spiral,
    "stripes": _stripes,
}


def grid_side(n_agents: int) -> int:
    """Agents fill a square row by row; the last rows may be short."""
    return math.isqrt(n_agents - 1) + 1


def draw_pictures(count: int, n_agents: int) -> NDArray[np.int8]:
    side = grid_side(n_agents)
    centres = (np.arange(side) + 0.5) * 2 / side - 1
    x, y = np.meshgrid(centres, -centres)
    inks = [rule(x, y).ravel()[:n_agents] for rule in list(PICTURES.values())[:count]]
    return np.where(inks, np.int8(1), np.int8(-1))
