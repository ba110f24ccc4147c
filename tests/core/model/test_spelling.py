import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core.model.parameters import FIELDS, field
from collective_memory.core.model.spelling import read_number


@given(st.integers(10**6, 10**12), st.sampled_from([",.", ".,", " ,", "\u202f,", "’.", "_."]))
def test_a_number_is_read_in_any_locale(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(written) == hundredths / 100


@pytest.mark.parametrize(
    ("text", "number"),
    [("0,125", 0.125), ("1234,567", 1234.567), ("1.000", 1), ("1.000.000", 10**6), ("10²", 100)],
)
def test_clear_numbers(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize("text", ["1,000", "-12,345", "1,2,3", "1 2", "2²", "1.000.5", "½", ""])
def test_unclear_numbers(text):
    assert read_number(text) is None


@pytest.mark.parametrize("text", ["1 0,5 2", "1; 0,5; 2", "1,0.5,2", "[1, .5, 2]", "1, 0,5, 2"])
def test_lists(text):
    assert FIELDS["strengths"].parse("strengths", text) == (1, 0.5, 2)


@pytest.mark.parametrize(
    "name",
    ["sigma", "noise_std", "eta", "beta", "t0", "h0", "delta_t", "γ⁻¹", "n_steps", "strength"],
)
def test_another_quantity_is_not_taken_for_a_slip(name):
    with pytest.raises(ValueError, match="unknown parameter") as error:
        field(name)
    assert "did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("slip", "name"), [("tehta", "theta"), ("delta", "delta0"), ("Social presure", "j0")]
)
def test_a_slip_gets_a_hint(slip, name):
    with pytest.raises(ValueError, match=f"did you mean '{name}'"):
        field(slip)
