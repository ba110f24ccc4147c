"""Drawings and scribbles, on the real engine and with the page's defaults."""

import copy
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter

from collective_memory.core import Items, load_scenario
from collective_memory.core.live import cues
from collective_memory.core.live.run import Run
from collective_memory.core.scenarios.drawings import block_means, ink_level, scenario_for_drawings

FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf")
TURN = np.linspace(0, 2 * np.pi, 40)
EYES = [[(21, 20), (21, 26)], [(42, 20), (42, 26)]]
SMILE = [[(18, 39), (24, 46), (32, 48), (40, 46), (46, 39)]]
ROOF = [[(4, 25), (32, 4), (60, 25)]]
HOUSE = [[(5, 60), (5, 26), (32, 4), (59, 26), (59, 60), (5, 60)]]
HEART = [[(32, 15), (22, 8), (12, 10), (7, 24), (32, 57), (57, 24), (52, 10), (42, 8), (32, 15)]]


def strokes(lines, dice, off=2):
    image, shift = Image.new("L", (512, 512)), dice.uniform(-off, off, 2)
    for line in lines:
        points = 8 * (np.array(line) + shift + dice.normal(0, 0.7, (len(line), 2)))
        ImageDraw.Draw(image).line(list(map(tuple, points)), 255, 32, joint="curve")
    return np.array(image.resize((64, 64), Image.BOX)) > 128


def word(text):
    image = Image.new("L", (600, 120))
    ImageDraw.Draw(image).text((5, 0), text, 255, ImageFont.truetype(FONT, 90))
    return np.pad(np.array(image.crop(image.getbbox()).resize((60, 40))) > 128, [(12, 12), (2, 2)])


def photograph(dice):
    shades = gaussian_filter(dice.normal(size=(64, 64)), 4)
    return shades > np.quantile(shades, dice.uniform(0.35, 0.8))


def taught(inks):
    scenario, _ = scenario_for_drawings(Items(np.where(inks, 1, -1).reshape(len(inks), -1)))
    (run := Run(scenario)).advance(round(10 * scenario.duration) + 10)
    return run


def some_drawings(seed):
    dice = np.random.default_rng(seed)
    makers = [
        lambda: word("".join(dice.choice(list("ABEHNORS"), dice.integers(1, 6)))),
        lambda: strokes([dice.uniform(4, 60, (dice.integers(2, 9), 2))], dice),
        lambda: photograph(dice),
    ]
    return [makers[seed % 4 if seed % 4 < 3 else dice.integers(3)]() for _ in range(2 + seed % 7)]


@pytest.mark.parametrize(
    "inks",
    [
        *map(some_drawings, range(16)),
        [word(text) for text in ("YES", "NO", "ANNA")],
        [word(text) for text in ("CAT", "CAR", "HAT", "BAT", "BAR", "RAT", "EAR", "EAT")],
        [photograph(np.random.default_rng(0))] * 8,
    ],
)
def test_each_drawing_is_recalled_and_looks_as_it_was_drawn(inks):
    run = taught(inks)
    for item, ink in enumerate(inks):
        run.simulation.spike(item)
        assert run.simulation.run(50).m[-1, item] > 0.97
        shown = block_means(run.simulation.opinions) / ink_level(run.patterns)
        cover = block_means(ink.ravel())
        assert (shown[cover == 1] > 0.6).mean() > 0.97
        assert (shown[cover == 0] < 0.4).mean() > 0.97


def share_brought_back(run, item, lines, dice):
    successes = 0
    for _ in range(10):
        cue = cues.scribble(run, strokes(lines, dice).ravel().astype(np.int8))
        assert (cue.signs * run.patterns[item]).mean() < 0.5  # the ties have to do the rest
        society = copy.deepcopy(run.simulation)
        society.update(frozen=True, news_on=False)
        society.cue(cue.signs, cue.strength, cue.duration)
        successes += society.run(30).m[-1, item] > 0.9
    return successes / 10


@pytest.mark.parametrize("time", [2400, 2500, 2600])  # each picture is the latest once
def test_a_rough_scribble_brings_a_built_in_picture_back(time):
    (run := Run(load_scenario("pictures"))).advance(10 * time)
    dice = np.random.default_rng(time)
    for item, lines in (0, HEART), (1, EYES + SMILE), (1, EYES), (2, ROOF), (2, HOUSE):
        assert share_brought_back(run, item, lines, dice) >= 0.9


def test_a_rough_scribble_brings_ones_own_drawing_back():
    dice = np.random.default_rng(0)
    drawn = [strokes(lines, dice, 0) for lines in (EYES + SMILE, HOUSE, HEART)]
    run = taught([*drawn, word("NO")])
    letter = [[(6, 50), (6, 14), (24, 50), (24, 14)]]
    for item, lines in enumerate([SMILE, ROOF, [HEART[0][3:6]], letter]):
        assert share_brought_back(run, item, lines, dice) >= 0.9
