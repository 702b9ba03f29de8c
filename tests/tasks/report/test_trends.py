import datetime as dt
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.settings import Settings
from tasks.report import draw_trends
from tasks.report.trends import amount_scale, share_scale

SETTINGS = Settings(terms={"under_cost": 1, "over_cost": 1})
MONDAY = dt.date(2027, 1, 4)
FIGURES = {
    "fixed": 1000,
    "total": 1000,
    "ordered_kg": 100,
    "filled_kg": 100,
    "stops": 10,
    "on_time_stops": 10,
    "trucks_used": 2,
    "load_kg": 100,
    "capacity_kg": 200,
}


def day(number, **changes):
    return {"plan_date": MONDAY + dt.timedelta(number), "status": "ok"} | FIGURES | changes


@pytest.fixture
def trends(tmp_path, visit):
    def show(days):
        draw_trends(tmp_path / "trends.html", SETTINGS, days)
        return visit(tmp_path / "trends.html", width=360)

    return show


@pytest.mark.server
def test_rates_weigh_each_day_by_its_size_and_an_empty_day_has_none(trends):
    heavy = day(
        1,
        ordered_kg=300,
        filled_kg=200,
        on_time_stops=7,
        late_stops=2,
        early_stops=1,
        late=4000,
        total=5000,
        status="attention",
    )
    page = trends([day(0), heavy, day(2, **dict.fromkeys(FIGURES, 0))])
    assert page.locator(".figures b").all_inner_texts() == ["666.67", "1,333.33", "75.0%", "10.0%"]
    assert "Truck fill 50.0%" in page.inner_text("main")
    assert page.locator("tbody tr").last.locator("td").all_inner_texts() == [
        "0",
        "0",
        "–",
        "–",
        "–",
        "0",
        "–",
        "0",
    ]
    assert "Days that needed a person: 1." in page.inner_text("main")


@pytest.mark.server
@pytest.mark.parametrize(("days", "columns"), [(1, 1), (70, 10), (1093, 36)])
def test_long_ranges_are_drawn_by_week_or_month_and_fit_a_phone(trends, days, columns):
    page = trends([day(number) for number in range(days)])
    assert page.locator("#cost .plot div").count() == columns
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.server
def test_an_empty_range_says_so(trends):
    assert trends([]).inner_text("h1") == "No day in this range has a plan."


@given(st.floats(0, 1e12).map(lambda cost: round(cost, 2)), st.floats(0, 1))
def test_scales_hold_their_values_in_a_few_steps(amount, share):
    for scale, value in (amount_scale([amount]), amount), (share_scale([share, None]), share):
        assert 2 <= len(scale.ticks) <= 6
        assert -1e-6 <= scale.height(value) <= 1


def test_trends_start_without_pandas():
    code = "import sys, tasks.report.trends; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.server
def test_working_hours_are_a_part_of_the_cost_only_where_they_are_paid(trends):
    assert "Working hours" in trends([day(0), day(1, hours=500, total=1500)]).inner_text("#cost .key")
    assert "Working hours" not in trends([day(0, hours=None)]).inner_text("#cost .key")
