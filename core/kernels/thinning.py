"""Merging rows of history without losing their extremes."""

from .compiler import F32, I64, kernel

LOW, HIGH, LAST = range(3)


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
                lowest, highest = (
                    out_values[count - 1, LOW, column],
                    out_values[count - 1, HIGH, column],
                )
                low = lowest if lowest < low or low != low else low
                high = highest if highest > high or high != high else high
            out_values[count - 1, LOW, column] = low
            out_values[count - 1, HIGH, column] = high
            out_values[count - 1, LAST, column] = values[row, LAST, column]
    return count
