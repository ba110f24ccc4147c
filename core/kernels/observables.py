"""What follows from a run's samples. A live run asks for a few at a time, which suits no NumPy."""

import math

from .compiler import F64, I64, inlined, kernel

_SLOPE_OF_ERF = 2 / math.sqrt(math.pi)


@kernel
def mark_samples(sampled: I64, start: int, sample_rows: I64) -> None:
    """For each step after `start`, its place in the ascending steps `sampled`, or −1."""
    row, beyond = 0, len(sampled)
    while row < beyond:
        middle = (row + beyond) // 2
        row, beyond = (middle + 1, beyond) if sampled[middle] <= start else (row, middle)
    for step in range(len(sample_rows)):
        due = row < len(sampled) and sampled[row] == start + step + 1
        sample_rows[step] = row if due else -1
        row += due


@inlined
def _cosine(product: float, norms: float) -> float:
    return max(-1.0, min(1.0, product / norms)) if norms > 0 else math.nan


@kernel
def compare_ties(
    simulated: F64, mean_field: F64, w: F64, hopfield: float, reach: float, j0: float, out: F64
) -> None:
    """Fill the rows of `out`: |J|/J0 of the theory and of Hopfield, then Q three times.

    Q is that of the simulation with Hopfield and with the theory, and of mean-field with Hopfield.
    `hopfield` is the norm of Σ ξξᵀ / N, and `reach` is N, or the mean contacts plus one.
    """
    p, pairs, exists = w.shape[1] - 1, 1 - 1 / reach, 1.0 if j0 > 0 else 0.0
    for row in range(len(w)):
        along_items = along_theory = 0.0
        for item in range(p):
            along_items += simulated[row, item]
            along_theory += simulated[row, item] * w[row, item]
        theory, ties = math.sqrt(0.0 if w[row, p] < 0 else w[row, p]), exists * simulated[row, p]
        out[0, row], out[1, row] = theory, hopfield / p
        out[2, row] = _cosine(pairs * along_items, hopfield * ties)
        out[3, row] = _cosine(pairs * along_theory, theory * ties)
        out[4, row] = _cosine(mean_field[row, p + 1], exists * hopfield * mean_field[row, p])


@kernel
def solve_recall(gains: F64) -> None:
    """Replace each gain by the stable root of m = erf(gain · m)."""
    for i in range(len(gains)):
        gain, slope, m = (
            gains[i],
            gains[i] * _SLOPE_OF_ERF,
            math.nan if math.isnan(gains[i]) else 0.0,
        )
        if slope > 1 + 1e-9:
            # erf x ≤ (2/√π) x / √(1 + 2x²/3) gives a start above the root; Newton then descends.
            m = min(1.0, math.sqrt(1.5 * (slope**2 - 1)) / gain)
            for _ in range(5):
                m -= (math.erf(gain * m) - m) / (slope * math.exp(-((gain * m) ** 2)) - 1)
        gains[i] = m
