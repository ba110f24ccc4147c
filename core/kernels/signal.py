"""From airings, which start and end at any time, to the signal of each step."""

from .compiler import F64, I64, kernel

# An airing is a row of these. Times are in steps. SOURCE is the item, or p for a cue or
# distorted spike. ITEM is −1 for a cue.
START, END, ITEM, SOURCE, STRENGTH = range(5)


@kernel
def spread(airings: F64, first_step: int, drive: F64) -> None:
    """Fill `drive` (steps, p + 1): a step covered in part gets that share of the strength."""
    for airing in airings:
        step = int(airing[START])
        while step < airing[END]:
            share = min(airing[END], step + 1.0) - max(airing[START], float(step))
            drive[step - first_step, int(airing[SOURCE])] += share * airing[STRENGTH]
            step += 1


@kernel
def sample_peaks(drive: F64, cue_item: int, sample_rows: I64, peaks: F64, out: F64) -> None:
    """Record each item's strongest signal since the last sample, so that none goes unseen."""
    n_items = len(peaks)
    for step in range(len(drive)):
        if cue_item >= 0:
            peaks[cue_item] = max(peaks[cue_item], drive[step, n_items])
        for item in range(n_items):
            peaks[item] = max(peaks[item], drive[step, item])
            if sample_rows[step] >= 0:
                out[sample_rows[step], item] = peaks[item]
                peaks[item] = 0.0
