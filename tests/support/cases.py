import pytest


def slow_after(count, cases):
    """The README's test command runs the first few cases, and CI runs them all."""
    cases = list(cases)
    rest = (case if isinstance(case, tuple) else (case,) for case in cases[count:])
    return [*cases[:count], *(pytest.param(*case, marks=pytest.mark.slow) for case in rest)]
