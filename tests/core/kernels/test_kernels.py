import numpy as np
import pytest
from numba import njit
from scipy import special, stats

from collective_memory.core import Parameters, Simulation
from collective_memory.core.kernels import functions, society
from collective_memory.core.kernels.lanes import WIDTH, load, store
from collective_memory.core.kernels.noise import fill_normals, next_words
from collective_memory.core.model.seeds import flipped_agents, noise_state, slot_draw


@njit
def evaluate(function, x):
    out = np.empty_like(x)
    for i in range(0, len(x), WIDTH):
        store(out, i, function(load(x, i)))
    return out


@njit
def words(state, count):
    out = np.empty((count, WIDTH), np.uint32)
    for row in range(count):
        store(out, row * WIDTH, next_words(state))
    return out


def normals(seed, count):
    out = np.empty(count, np.float32)
    fill_normals(noise_state(seed), out, count)
    return out.astype(float)


def xoshiro128_plus_plus(s, count):
    def rotate(x, k):
        return (x << k | x >> 32 - k) & 0xFFFFFFFF

    for _ in range(count):
        yield (rotate((s[0] + s[3]) & 0xFFFFFFFF, 7) + s[0]) & 0xFFFFFFFF
        carried = s[1] << 9 & 0xFFFFFFFF
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= carried
        s[3] = rotate(s[3], 11)


def test_erf_is_good_to_a_few_roundings_at_any_size():
    sizes = np.geomspace(1e-9, 1e3, 80_000, dtype=np.float32)
    x = np.concatenate([sizes, -sizes])
    values = evaluate(functions.erf, x)
    np.testing.assert_allclose(values, special.erf(x.astype(float)), rtol=5e-7)
    assert abs(values).max() <= 1


def test_each_lane_is_the_published_generator():
    state = noise_state(5)
    expected = [list(xoshiro128_plus_plus(lane.tolist(), 50)) for lane in state.reshape(4, -1).T]
    assert words(state, 50).T.tolist() == expected


def test_normals_are_box_muller_of_those_words():
    drawn = words(noise_state(2), 2000)
    radius = np.sqrt(-2 * np.log(((drawn[::2] >> 1) + 0.5) / 2**31))
    angle = drawn[1::2].view(np.int32) * np.pi / 2**31
    expected = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=1)
    np.testing.assert_allclose(normals(2, expected.size), expected.ravel(), atol=1e-5)


def test_noise_has_normal_moments_and_tails():
    z = normals(1, 2**23)
    for power, mean, variance in (1, 0, 1), (2, 1, 2), (3, 0, 15), (4, 3, 96):
        assert abs(np.mean(z**power) - mean) < 4 * np.sqrt(variance / len(z))
    for edge in 1, 2, 3, 4, 4.5:
        expected = len(z) * stats.norm.sf(edge)
        for beyond in z > edge, z < -edge:
            assert abs(beyond.sum() - expected) < 4 * np.sqrt(expected)
    assert stats.kstest(z[:500_000], "norm").pvalue > 1e-3


@pytest.mark.parametrize("power", [1, 2])
def test_noise_is_independent_across_agents_steps_and_seeds(power):
    z, other = (normals(seed, 128 * 10_000).reshape(-1, 128) ** power for seed in (1, 2))
    correlations = np.corrcoef(np.hstack([z[1:], z[:-1], other[1:]]).T)
    scores = correlations[np.triu_indices(len(correlations), 1)] * np.sqrt(len(z))
    assert abs(scores).max() < 5.5  # of 73,536 pairs
    assert scores.std() == pytest.approx(1, abs=0.02)


def test_a_seed_keeps_its_items_noise_cue_and_order():
    """Files and links hold only the seed. If this fails, every saved run has changed."""
    items = Simulation(Parameters(n_agents=12), seed=1).patterns
    assert ["".join("-+"[int(x > 0)] for x in item) for item in items] == [
        "++--+--+--++",
        "++++++++-++-",
        "++---+----+-",
    ]
    np.testing.assert_allclose(
        normals(1, 64)[::16], [0.830441, -0.658746, -1.89484, -0.058663], atol=1e-5
    )
    assert flipped_agents(1, 100, 0.04).tolist() == [73, 52, 19, 86]
    assert slot_draw(1, 2000) == pytest.approx(0.802675343)


def test_the_step_releases_the_gil_cannot_allocate_and_is_cached():
    Simulation().run(1)
    assert society.advance.targetoptions["nogil"]
    assert society.advance.targetoptions["_nrt"] is False
    assert society.advance.stats.cache_path
