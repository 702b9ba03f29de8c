import pytest

from schemas.columns import frame
from schemas.outputs import EXCEPTIONS
from tasks.report.attention import concerns
from tests import sites
from tests.tasks.planning import plan_site


@pytest.mark.slow
@pytest.mark.parametrize(("language", "begins"), [("en", "There is"), ("vi", "Chỉ có")])
def test_each_short_product_has_one_piece_of_advice(language, begins):
    version = plan_site(
        settings={"dock": {"language": language}},
        products=sites.rows("products", SHRIMP={"name": "Tôm 10 kg. Loại 1"}),
        arrivals="pallet_id,product_id,quantity\nP1,SHRIMP,10\nP3,FISH,5",
    )
    (concern,) = [each for each in concerns(version.plan.exceptions) if each.kind == "short"]
    assert [(advice.product_id, len(advice.shorts)) for advice in concern.advice(language)] == [
        ("SHRIMP", 3),
        ("FISH", 3),
    ]
    assert all(advice.text.startswith(begins) for advice in concern.advice(language))


def test_a_line_that_misses_its_pin_keeps_its_message_and_is_not_called_below_its_minimum():
    (concern,) = concerns(
        frame(EXCEPTIONS, [{"kind": "short", "cause": "pin", "kg": 5, "message": "Pinned."}])
    )
    assert (str(concern.title), concern.advice("en")) == ("Less than ordered", [])
