from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from collective_memory.core.cli import main
from collective_memory.core.scenarios.claims import broken_claims
from collective_memory.core.scenarios.lessons import lesson_from_table, lessons, read_toml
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
    step = lesson_from_table(read_toml(fixture)).steps[0]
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


def manuals_lesson():
    manual = (Path(__file__).parents[3] / "docs" / "lessons.md").read_text("utf-8")
    return manual.split("```toml my-lessons/rumour.toml\n")[1].split("```")[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_manuals_lesson_passes_its_check(tmp_path, capsys, encoding):
    (tmp_path / "mine.toml").write_text(manuals_lesson(), encoding, newline="\r\n")
    assert main(["check", str(tmp_path)]) == 0
    assert "mine.toml: no mistakes" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (
            "answer = 2",
            "answer = 3",
            "step 1: answer (the right choice) must be a number from 1 to 2",
        ),
        ("answer = 2", 'answer = "No"', "step 1: answer must be the number of the right choice"),
        ("explanation =", "explanaton =", "step 1: unknown field 'explanaton'; did you mean"),
        ("question =", "# ", "step 1: question is missing"),
        ('control = "j0"', 'control = "jay"', "step 1: control: unknown control 'jay'"),
        ("gamma = 0.1", "gamma = 7", "step 1: scene: gamma (Forgetting rate) must be"),
        ("j0 = 0.5", "j0 = 500", "step 1: scene: j0 (Social pressure) must be"),
        ("j0 = 0.5", "j0 = 6", "step 1: claim 1: m_1 from 80 to 100 is 1, not above -0.1 and"),
        ('"m_1"', '"m_2"', "step 1: claim 1: unknown column 'm_2'"),
        ("to = 100", "to = 900", "step 1: claim 1: to (Time) must be a number from 0 to 100"),
        ("aims =", "aim =", "unknown field 'aim'; did you mean 'aims'?"),
        ("[[steps]]", "[steps]", "steps must be a list: start each one with [[steps]]"),
        ("[[steps]]", "[[steps", "line 6"),
    ],
)
def test_check_names_the_file_step_and_field(tmp_path, capsys, right, wrong, message):
    (path := tmp_path / "mine.toml").write_text(manuals_lesson().replace(right, wrong), "utf-8")
    assert main(["check", str(path)]) == 2
    assert f"{path}: {message}" in capsys.readouterr().out


def test_lesson_4_changes_one_thing_at_a_time():
    rare, long, short = (step.scene.parameters for step in lessons()["share-on-air"].steps)
    assert rare == long.replace(theta=rare.theta) == short.replace(delta0=rare.delta0)
