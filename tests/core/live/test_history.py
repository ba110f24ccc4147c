import csv
import io

import numpy as np
import pytest

from collective_memory.core import Event, Parameters, Scenario, Spike
from collective_memory.core.live.exports import couplings_csv, history_csv, society_csv
from collective_memory.core.live.history import bucket_width
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.run import CHECKPOINT_BYTES, Run
from collective_memory.core.live.session import Session
from collective_memory.core.live.subscription import Subscription
from collective_memory.core.model.simulation import footprint


def played(duration, *events, **settings):
    run = Run(Scenario(Parameters(**{"n_agents": 16} | settings), events=events))
    while run.time < duration:
        run.advance(min(10_000, round(10 * (duration - run.time))))
    return run


def curves(run, names, buckets):
    parameters, history = run.parameters, run.history
    width = bucket_width(run.time, buckets, parameters.delta0, 3 * parameters.delta0)
    columns = np.array([history.names.index(name) for name in names])
    steps, values = history.points(columns, width, 0, history.last_step)
    return steps / 10, values.T, max(width, np.ptp(steps.reshape(-1, 2), axis=1).max()) / 10


def test_history_grows_only_with_the_logarithm_of_time():
    assert len(played(400_000).history) < 9000


def test_one_brief_spike_survives_any_thinning():
    run = played(200_000, Event(777, spike=Spike(1, 100, 0.1)), news_on=False, j0=0)
    t, (m, signal), _ = curves(run, ["m_2", "signal_2"], 100)
    assert len(t) <= 210
    assert m.max() > 0.99
    assert t[signal > 0] == pytest.approx([777], abs=4000)


@pytest.mark.parametrize("delta0", [0.7, 7, 33, 100])
@pytest.mark.parametrize("buckets", [30, 100, 400])
def test_thinning_invents_no_beats(delta0, buckets):
    end = 300 * delta0
    run = played(end, delta0=delta0, i0=100, theta=1)
    _, (signal,), width = curves(run, ["signal_1"], buckets)
    heard = signal.reshape(-1, 2).max(axis=1)[:-1] > 0
    if width > delta0 / 2:
        assert heard.all()
    else:
        assert np.count_nonzero(np.diff(heard.astype(int)) == -1) == 100


def test_the_csv_has_true_values_and_says_where_it_is_thinned():
    run = played(20_000, Event(19_990, {"j0": 3}))
    rows = list(csv.DictReader(io.StringIO(history_csv(run.history, run.past_events))))
    trace = run.scenario().run()
    exact = [row for row in rows if float(row["thinned_over"]) == 0]
    assert list(rows[0])[-5:] == ["signal_3", "interventions", "memory_1", "memory_2", "memory_3"]
    assert 100 < len(exact) < len(rows)
    for row in exact:
        sample = round(float(row["t"])) - 1
        assert float(row["m_1"]) == pytest.approx(trace.m[sample, 0], abs=1e-6)
        assert float(row["memory_2"]) == pytest.approx(trace.j0[sample] * trace.stored[sample, 1])
        assert float(row["j_norm_theory"]) == pytest.approx(trace.j_norm_theory[sample], rel=1e-6)
    assert min(float(row["m_3"]) for row in rows) == pytest.approx(trace.m[:, 2].min(), abs=1e-6)
    assert [row["interventions"] for row in rows if row["interventions"]] == [
        "at 19990.0: j0 = 3.0"
    ]


def test_the_society_csv_gives_the_overlaps():
    run = played(150)
    table = np.loadtxt(io.StringIO(society_csv(run)), delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 1] @ table[:, 2:] / 16, run.latest.m[-1], atol=1e-6)


def test_the_couplings_csv():
    run = played(50)
    table = np.loadtxt(io.StringIO(couplings_csv(run)), delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 1:], run.simulation.couplings(), rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("n_agents", "kept"), [(100, True), (4096, True), (60_000, False)])
def test_checkpoints_are_bounded_at_any_size(n_agents, kept):
    run = Run(Scenario(Parameters(n_agents=n_agents)))
    for _ in range(30 if kept else 2):
        run.advance(6000)
        assert sum(map(footprint, run._checkpoints)) <= CHECKPOINT_BYTES
    assert bool(run._checkpoints) == kept


def test_a_few_long_cycles_are_drawn_in_detail():
    session = Session(Limits())
    session.begin(Scenario(Parameters(n_patterns=16, delta0=40)))
    session.advance(29_000)
    assert Subscription().timeline(session, "whole_run").width <= 2 * 400  # steps, in two slots
