"""Sweeps from Python, with a measure of one's own."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from collective_memory.core import Event, Parameters, Scenario, sweep

SHORT = Scenario(Parameters(gamma=0.01, delta0=10), duration=200)


def test_a_lambda_adds_columns_after_the_others_with_any_workers():
    scale, grid = 2, {"vary": {"j0": [1, 6]}, "seeds": range(2), "strength": 100}
    grid["measure"] = lambda sim, trace: {
        "spread": scale * sim.opinions.std(),
        "top": trace.m.max(0),
    }
    frame, plain = sweep(SHORT, **grid), sweep(SHORT, **grid | {"measure": None})
    pd.testing.assert_frame_equal(frame.drop(columns=["spread", "top"]), plain)
    pd.testing.assert_frame_equal(sweep(SHORT, **grid, workers=2), frame)
    last = replace(SHORT, seed=1)
    assert frame["spread"].iloc[-1] == 2 * last.simulate().opinions.std()
    assert np.array_equal(frame["top"][-3:], last.run().m.max(0))


@pytest.mark.slow
def test_a_lambda_works_on_dask_given_its_client():
    from distributed import Client

    grid = {"vary": {"j0": [1, 6]}, "measure": lambda sim, _: {"spread": sim.opinions.std()}}
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        pd.testing.assert_frame_equal(sweep(SHORT, **grid, scheduler=client), sweep(SHORT, **grid))


def test_a_failing_measure_names_its_point_and_loses_no_row():
    def measure(sim, _):
        return {"inverse": 1 / sim.parameters.j0}

    with pytest.warns(UserWarning, match=r"j0 = 0.0, seed = 1.*ZeroDivisionError"):
        frame = sweep(SHORT, {"j0": [2, 0, 4]}, probe=False, measure=measure)
    assert frame["inverse"][::3].tolist() == pytest.approx([0.5, np.nan, 0.25], nan_ok=True)
    assert frame["m"].notna().all()


def test_a_value_that_an_event_overrides_is_pointed_out():
    with pytest.warns(UserWarning, match="Varying j0 has no effect"):
        frame = sweep(replace(SHORT, events=[Event(0, {"j0": 3})]), {"j0": [1, 6]}, probe=False)
    assert frame["m"][0] == frame["m"][3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Parameters(),), "duration=1000"),
        ((SHORT, None, 5), r"range\(5\)"),
        ((SHORT, ["j0"]), "vary must be a dict"),
    ],
)
def test_a_mistaken_call_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        sweep(*arguments)
