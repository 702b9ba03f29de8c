import pytest

from schemas.i18n import Money
from tasks.report.formats import Formats


def test_money_keeps_its_hundredths_in_both_languages():
    assert Formats("en").fixed(1250.5, 2) == "1,250.50"
    assert Formats("vi").fixed(1250.5, 2) == "1.250,50"
    assert Formats("vi").fixed(1250, 0) == "1.250"


def test_nearly_full_never_reads_as_full():
    assert [Formats("en").percent(share) for share in (0.5, 0.999, 1, None)] == ["50%", "99%", "100%", "–"]
    assert Formats("vi").percent(0.99999, 1) == "99,9%"


@pytest.mark.parametrize(
    ("amount", "currency", "said"),
    [
        (4439.27, "VND", "4,439 VND"),
        (12.4, "Đồng", "12 Đồng"),
        (125_000.5, "EUR", "125,000.50 EUR"),
        (125_000.4, "", "125,000"),
        (12.5, "", "12.50"),
    ],
)
def test_only_a_currency_with_hundredths_shows_them(amount, currency, said):
    assert Formats("en").say("{cost}", cost=Money(amount, currency)) == said


def test_weights_lose_their_grams_but_never_read_as_nothing():
    weights = 1050.253, 33.333, 120, 0.004, 0
    assert [Formats("vi").kg(weight) for weight in weights] == ["1.050", "33,3", "120", "0,004", "0"]
