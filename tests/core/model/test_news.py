import numpy as np
import pytest

from collective_memory.core import Parameters, Simulation, Spike
from collective_memory.core.model.news import News
from collective_memory.core.model.pictures import PICTURES, draw_pictures
from collective_memory.core.model.scenario import Player
from collective_memory.core.scenarios.presets import presets


def test_a_step_covered_in_part_gets_its_share():
    drive = News(Parameters(i0=10, delta0=0.25, theta=0.6), 1).advance(6).drive
    expected = [[10, 0, 0], [5, 0, 0], [0, 5, 0], [0, 10, 0], [0, 0, 0], [0, 0, 10]]
    np.testing.assert_allclose(drive[:, :3], expected, atol=1e-9)


def test_changing_the_slot_keeps_the_item_and_the_place_in_it():
    settings = Parameters(theta=1)
    news = News(settings, 1)
    news.advance(1750)
    news.configure(settings.replace(delta0=4))
    assert news.advance(60).drive.argmax(axis=1).tolist() == [1] * 10 + [2] * 40 + [0] * 10


def test_the_clock_goes_on_under_silence_and_spikes():
    settings = Parameters(theta=1, delta0=1, news_on=False)
    news = News(settings, 1)
    assert not news.advance(15).drive.any()
    news.configure(settings.replace(news_on=True))
    news.start_spike(Spike(0, strength=9, duration=1))
    assert news.advance(15).drive.tolist() == [[9, 0, 0, 0]] * 10 + [[0, 0, 5, 0]] * 5


def test_random_order_has_its_frequencies_and_strengths():
    settings = Parameters(
        n_patterns=4, delta0=0.1, theta=1, order="random", frequencies=(6, 3, 0), strengths=(1, 2)
    )
    drive = News(settings, 1).advance(20_000).drive
    assert (drive > 0).mean(axis=0) == pytest.approx([0.6, 0.3, 0, 0.1, 0], abs=0.015)
    assert drive.max(axis=0).tolist() == [5, 10, 0, 5, 0]
    first = drive[:, 0] > 0
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 0.03


def test_both_theories_follow_uneven_news():
    settings = Parameters(n_agents=400, i0=20, order="random", frequencies=(4, 2), strengths=(1, 2))
    trace = Simulation(settings).run(3000)
    assert abs(trace.ties - trace.ties_mean_field).max() < 0.005
    assert abs(trace.ties - trace.ties_theory).max() < 0.05
    assert trace.q_theory[-1] > 0.99


@pytest.mark.parametrize("side", [32, 64, 200])
def test_pictures_are_balanced_and_nearly_uncorrelated(side):
    pictures = draw_pictures(len(PICTURES), side**2).astype(float)
    overlaps = pictures @ pictures.T / side**2 - np.eye(len(pictures))
    assert abs(pictures.mean(axis=1)).max() < 0.15
    assert abs(overlaps).max() < 0.15


def test_a_society_forgets_pictures_then_holds_and_completes_them():
    player = Player(presets()["pictures"])
    assert abs(player.advance(100).m[-1]).max() < 0.05
    assert player.advance(2400).m[-1, 2] > 0.95
    sim = player.simulation
    sim.update(frozen=True, news_on=False)
    sim.spike(0, strength=20, distortion=0.3)
    trace = sim.run(60)
    assert trace.m[9, 0] == pytest.approx(0.4, abs=0.001)
    np.testing.assert_array_equal(np.sign(sim.opinions), sim.patterns[0])
    assert abs(trace.m - trace.m_mean_field).max() < 0.01
