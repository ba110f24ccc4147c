import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Event, Parameters, Scenario
from collective_memory.core.model.parameters import FIELDS
from collective_memory.core.scenarios.ineffective import ineffective_settings
from collective_memory.core.scenarios.presets import presets

CHANGES = {
    "news_on": False,
    "i0": 0,
    "n_patterns": 1,
    "frozen": True,
    "order": "random",
    "frequencies": [9],
    "strengths": [2],
    "delta0": 2,
    "gamma": 0.1,
}


@given(st.sets(st.sampled_from(list(CHANGES))), st.sampled_from([0, 0.5, 1]))
def test_an_idle_setting_can_be_left_out(names, theta):
    parameters = Parameters(theta=theta, **{name: CHANGES[name] for name in names})
    scenario = Scenario(parameters, duration=20)
    idle = [sentence.split()[2] for sentence in ineffective_settings(scenario)]
    for name in idle:
        without = Scenario(parameters.replace(**{name: FIELDS[name].default}), duration=20)
        np.testing.assert_allclose(without.run().m, scenario.run().m, atol=1e-6)


def test_frequencies_count_only_if_the_order_is_ever_random():
    uneven = Parameters(frequencies=[3, 1, 1])
    (sentence,) = ineffective_settings(Scenario(uneven))
    assert "frequencies" in sentence
    assert not ineffective_settings(Scenario(uneven, events=(Event(5, {"order": "random"}),)))
    assert not ineffective_settings(Scenario(uneven), {"order": ["cyclic", "random"]})
    assert ineffective_settings(Scenario(), {"frequencies": [(3, 1, 1), (1, 3, 1)]}) == [sentence]
    assert not any(map(ineffective_settings, presets().values()))
