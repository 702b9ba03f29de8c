import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.cells import as_text, plain_number


@pytest.mark.parametrize("text", ["=1+1", "+84 28", "-A1", "@SUM(A1)", "  =1", "\n=1", "\tx", "\rx", "＝1"])
def test_text_that_would_run_gets_an_apostrophe(text):
    assert as_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "007", "Tôm sú", "A-1", "a=b", "'t Hoekje"])
def test_other_text_is_left_alone(text):
    assert as_text(text) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12.0, "12"),
        (0.1 + 0.2, "0.3"),
        (1e-5, "0.00001"),
        (-1e-12, "0"),
        (1e16, "10000000000000000"),
        (-18.5, "-18.5"),
    ],
)
def test_numbers_are_plain(value, text):
    assert plain_number(value) == text


@given(st.integers(0, 10**14), st.sampled_from([100, 1000]))
def test_money_and_weights_are_written_exactly(units, per_whole):
    assert float(plain_number(units / per_whole)) == units / per_whole
