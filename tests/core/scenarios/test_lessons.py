from dataclasses import replace
from pathlib import Path

import pytest

from collective_memory.core.model.trace import columns
from collective_memory.core.scenarios.lessons import lessons, read_lesson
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
        trace = replace(step.scene, seed=seed).run()
        for claim in step.claims:
            during = (trace.t > claim["from"]) & (trace.t <= claim["to"])
            value = columns(trace)[claim["column"]][during].mean()
            assert claim.keys() & {"above", "below"}
            assert claim.get("above", -2) < value < claim.get("below", 2), (seed, claim, value)


def test_a_lesson_of_the_first_release_opens_with_the_usual_plots():
    fixture = Path(__file__).parents[2] / "fixtures" / "lesson-1.toml"
    step = read_lesson(fixture.read_text("utf-8")).steps[0]
    assert (step.stage, step.overlays) == ("agreement", ["paper"])
    assert "memory" in step.beside
    assert set(step.controls) == {"j0", "frozen", "spikes"}


def test_each_beat_of_the_story_shows_what_it_says():
    scene, beats = story()
    trace = scene.run()
    heart, house = ([trace.m[int(beat.until) - 1, item] for beat in beats] for item in (0, 2))
    assert heart[0] > 0.99
    assert abs(heart[1]) < 0.1
    assert house[3] > 0.95
    assert heart[4] == pytest.approx(0.4, abs=0.02)
    assert heart[5] > 0.95
    assert sum((beat.until - beat.since) / beat.speed for beat in beats) == pytest.approx(60)
