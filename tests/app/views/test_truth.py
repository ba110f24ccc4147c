"""What the page says, held against the run, at each control's extremes and in each scenario."""

import copy
from dataclasses import replace

import numpy as np
import pytest

from collective_memory.app.dashboard.experiments import OFFERS
from collective_memory.app.views.hints import hint
from collective_memory.app.views.narration import ineffective_notes, sentence
from collective_memory.app.views.questions import QUESTIONS, answer, theory_fails_at
from collective_memory.core import Parameters, Scenario
from collective_memory.core.experiments.findings import gather
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.model.parameters import FIELDS, SLIDERS
from collective_memory.core.scenarios.presets import presets
from support.cases import slow_after

EXTREMES = [
    *({name: end} for name in (*SLIDERS, "noise_variance") for end in FIELDS[name].slider),
    *({"frozen": True}, {"news_on": False}, {"strengths": (0, 0, 0)}, {"order": "random"}),
]


def heard_soon(run):
    """Whether any news comes within a cycle."""
    return copy.deepcopy(run.simulation).run(3 * run.parameters.delta0).signal.any()


def check(session):
    run, offer, said = session.run, hint(session), sentence(session)
    parameters, m = run.parameters, run.latest.m[-1]
    changes = offer.get("changes", {})
    if changes:
        after = parameters.replace(**changes)
        changed = {name for name in changes if getattr(after, name) != getattr(parameters, name)}
        assert changed - set(ineffective_notes(after)), offer
    facts = {
        "crowds the others out": parameters.n_patterns > 1 and not parameters.frozen,
        "still forming": not parameters.frozen and heard_soon(run),
        "without the news?": heard_soon(run),
        "Lower the social pressure": parameters.j0 > 0,
        "too faint": parameters.i0 < 1,
        "comes and goes": heard_soon(run),
        "come to trust": not parameters.frozen,
        "Ties are frozen": parameters.frozen,
        "The news is off": not parameters.news_on,
        "is on air,": run.simulation.on_air is not None or "No item" in said,
        "holds no item": abs(m).max() < 0.4,
        "still holds": abs(m).max() > 0.4,
        "has learnt": max(run.memory) > 0.88,
        "too weak, so far, to hold": max(run.memory)
        < 0.89 * (1 + parameters.noise_variance) ** 0.5,
    }
    assert [
        words for words, true in facts.items() if words in said + offer["text"] and not true
    ] == []


@pytest.mark.parametrize("n_patterns", [1, 3])
@pytest.mark.parametrize("extreme", EXTREMES, ids=str)
def test_at_each_extreme_from_the_start_and_midway(extreme, n_patterns):
    extreme = {k: v[:n_patterns] if isinstance(v, tuple) else v for k, v in extreme.items()}
    for midway in False, True:
        session = Session(Limits())
        session.begin(Scenario(Parameters(n_patterns=n_patterns, **{} if midway else extreme)))
        if midway:
            session.advance(20_000)
            session.follow_hint(extreme, None)
        for steps in 155, 3000, 40_000, 300, 5000:
            session.advance(steps)
            for session.playing in False, True:
                check(session)
            if steps == 300 and "changes" in (offer := hint(session)):
                session.follow_hint(offer["changes"], None)


def test_without_news_the_hint_brings_it_back():
    session = Session(Limits())
    session.change("i0", 0)
    session.advance(100)
    assert hint(session)["changes"]["i0"] == 5


@pytest.mark.parametrize("seed", slow_after(1, [1, 2]))
@pytest.mark.parametrize("name", presets())
def test_each_scenario_ends_on_an_answer_that_is_true_of_its_run(name, seed):
    session, scenario = Session(Limits()), replace(presets()[name], seed=seed)
    session.begin(scenario)
    for _ in range(10):
        session.advance(round(scenario.duration))
        assert len(answer(session)) < 100
        check(session)
    run, said, trace = session.run, answer(session), scenario.run()
    assert QUESTIONS[name].text.endswith("?")
    if name in ("intermittent", "pictures"):
        assert said.startswith("Yes")
        assert all(trace.m[-1 - 100 * k].max() > 0.4 for k in range(3))
    elif name == "persistent":
        assert said.startswith("Yes") == (trace.m[-1, 0] > 0.4)
    elif name == "periodic":
        assert said.startswith("Yes") == all(trace.m[6389 + 310 * k, k] > 0.4 for k in range(3))
    elif name == "take-off":
        apart = trace.t[trace.ties - trace.ties_theory > 0.05]
        assert theory_fails_at(run) == (pytest.approx(apart[0], abs=300) if len(apart) else None)
    elif name == "uneven-news":
        assert ("frequent", "middling", "rare")[np.argmax(trace.stored[-1])] in said
    elif name == "echo-chambers":
        upper, lower = np.split(run.patterns * scenario.simulate().opinions, 2, axis=1)
        assert "still differ" in said
        assert min(upper[0].mean(), lower[1].mean()) > 0.9
    elif name == "house-votes":
        with_party = np.mean((run.simulation.opinions > 0) == (run.groups == 0))
        assert f"{max(with_party, 1 - with_party):.0%}" in said
    else:
        assert said.startswith("Yes") == (trace.alignment[-1] > 0.4)
    session.change("j0", 5)
    assert answer(session) == ""


@pytest.mark.slow
@pytest.mark.parametrize("name", OFFERS)
def test_each_experiment_has_one_sentence_for_an_answer(name):
    experiment = OFFERS[name].build(1)
    said = experiment.summarise(gather(job(lambda: None) for job in experiment.jobs)).answer
    assert said.endswith(".")
    assert ". " not in said
    assert "nan" not in said


def test_frozen_ties_that_only_lack_pressure_are_not_told_to_learn():
    session = Session(Limits())
    session.advance(10_000)
    for change in ("news_on", False), ("frozen", True), ("j0", 1):
        session.change(*change)
    session.advance(1000)
    assert hint(session)["changes"].keys() == {"j0"}
