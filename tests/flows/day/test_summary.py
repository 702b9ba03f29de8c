import pytest

from flows.day.summary import distance_from_best


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (980_000, "at most 2% cheaper (the lower bound is 980,000)"),
        (999_999, "at most 0.01% cheaper"),
        (0, "no lower bound was found"),
    ],
)
def test_says_how_far_the_plan_is_from_the_best_at_most(bound, words):
    assert words in str(distance_from_best(1_000_000, bound))
