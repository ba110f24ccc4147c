"""Stylesheet, icons, scenarios and lessons."""

from pathlib import Path

FOLDER = Path(__file__).parent

# One colour per item, everywhere. The first six are Okabe and Ito's, safe for colour-blind readers.
ITEM_COLOURS = [
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#8a6d3b", "#7b52ab", "#7f8c1d", "#b23a48", "#3f8f9d", "#808080"),
]
