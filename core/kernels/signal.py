"""From airings, which start and end at any time, to the signal of each step."""

from .compiler import F64, I64, kernel

# An airing is a row of these. Times are in steps. SOURCE is the item, or p for a cue or
# distorted spike. ITEM is −1 for a cue, or for a signal of the user's own.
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
def resample(values: F64, steps: int, done: int, drive: F64) -> None:
    """Fill `drive` from step `done` on of `values` (rows, p), which are spread over `steps`."""
    rows = len(values)
    for step in range(len(drive)):
        # In these units a step has the length `rows`, and a row the length `steps`.
        start, end = (done + step) * rows, (done + step + 1) * rows
        for row in range(start // steps, (end - 1) // steps + 1):
            share = (min(end, (row + 1) * steps) - max(start, row * steps)) / rows
            for item in range(values.shape[1]):
                drive[step, item] += share * values[row, item]


@kernel
def sample_peaks(drive: F64, cue_item: int, sample_rows: I64, peaks: F64, out: F64) -> None:
    """Record each item's strongest signal since the last sample, so that none goes unseen."""
    n_items = len(peaks)
    for step in range(len(drive)):
        if cue_item >= 0:
            peaks[cue_item] = max(peaks[cue_item], drive[step, n_items])
        for item in range(n_items):
            if abs(drive[step, item]) > abs(peaks[item]):
                peaks[item] = drive[step, item]
            if sample_rows[step] >= 0:
                out[sample_rows[step], item] = peaks[item]
                peaks[item] = 0.0
