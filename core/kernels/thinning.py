"""Merging rows of history without losing their extremes."""

from .compiler import F32, I64, inlined, kernel

LOW, HIGH, LAST = range(3)


@inlined
def _lower(a: float, b: float) -> float:
    return b if b < a or a != a else a


@inlined
def _higher(a: float, b: float) -> float:
    return b if b > a or a != a else a


@kernel
def merge(spans: I64, values: F32, widths: I64, out_spans: I64, out_values: F32) -> int:
    """Merge neighbours that end in the same bucket of the same width; returns the rows left.

    `spans` (rows, 2) holds each row's first and last step, and `values` (rows, 3, columns) its
    lowest, highest and last values. The outputs may be the inputs. NaN loses to any number.
    """
    count = 0
    width = bucket = -1
    for row in range(len(spans)):
        fresh = widths[row] != width or (spans[row, 1] - 1) // width != bucket
        if fresh:
            width = widths[row]
            bucket = (spans[row, 1] - 1) // width
            out_spans[count, 0] = spans[row, 0]
            count += 1
        out_spans[count - 1, 1] = spans[row, 1]
        for column in range(values.shape[2]):
            low, high = values[row, LOW, column], values[row, HIGH, column]
            if not fresh:
                low = _lower(low, out_values[count - 1, LOW, column])
                high = _higher(high, out_values[count - 1, HIGH, column])
            out_values[count - 1, LOW, column] = low
            out_values[count - 1, HIGH, column] = high
            out_values[count - 1, LAST, column] = values[row, LAST, column]
    return count


@kernel
def outline(spans: I64, values: F32, columns: I64, width: int, steps: I64, points: F32) -> int:
    """Two points for the rows that end in each bucket; returns how many points that makes.

    They are the chosen columns' extremes, in the order of their trend, at the bucket's first and
    last step. `points` is (points, columns).
    """
    count = first = 0
    for last in range(len(spans)):
        bucket = (spans[last, 1] - 1) // width
        if last + 1 < len(spans) and (spans[last + 1, 1] - 1) // width == bucket:
            continue
        steps[count], steps[count + 1] = spans[first, 0], spans[last, 1]
        for place, column in enumerate(columns):
            low, high = values[last, LOW, column], values[last, HIGH, column]
            for row in range(first, last):
                low = _lower(low, values[row, LOW, column])
                high = _higher(high, values[row, HIGH, column])
            latest = values[last, LAST, column]
            rising = high - latest <= latest - low
            points[count, place], points[count + 1, place] = (low, high) if rising else (high, low)
        count, first = count + 2, last + 1
    return count
