from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from collective_memory.core.scenarios.lessons import broken_claims, lessons, read_lesson
from collective_memory.core.scenarios.story import story

STEPS = {
    f"{name}-{number}": step
    for name, lesson in lessons().items()
    for number, step in enumerate(lesson.steps, 1)
}


@pytest.mark.parametrize("others", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_what_the_text_claims_happens_in_its_own_society_and_in_others(step, others):
    assert step.claims
    assert 1 <= step.answer <= len(step.choices)
    for seed in range(2, 6) if others else [step.scene.seed]:
        assert all(claim.keys() & {"above", "below"} for claim in step.claims)
        assert broken_claims(replace(step.scene, seed=seed), step.claims) == [], seed


def test_a_lesson_of_the_first_release_opens_with_the_usual_plots():
    fixture = Path(__file__).parents[2] / "fixtures" / "lesson-1.toml"
    step = read_lesson(fixture.read_text("utf-8")).steps[0]
    assert (step.stage, step.overlays) == ("agreement", ["paper"])
    assert "memory" in step.beside
    assert set(step.controls) == {"j0", "frozen", "spikes"}


@pytest.mark.parametrize("seed", range(1, 6))
def test_each_step_of_the_story_shows_what_it_says(seed):
    for step in story():
        assert step.claims
        assert broken_claims(replace(step.scene, seed=seed), step.claims) == []


@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.parametrize("person", range(6))
def test_anyone_whose_mind_is_changed_is_pulled_back(seed, person):
    step = next(step for step in story() if step.shown.get("flips"))
    sides = step.scene.items.signs[0]
    scene = replace(step.fitted(100, -sides * (np.arange(6) == person)), seed=seed)
    during, after = (replace(scene, duration=t).simulate().opinions for t in (51.7, step.until))
    assert np.flatnonzero(during * sides < 0.9).tolist() == [person]
    assert during[person] * sides[person] < -0.9
    assert (after * sides > 0.9).all()
