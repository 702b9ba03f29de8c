import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

from flows.day.plan import plan_day
from schemas.columns import frame
from schemas.inputs import PINS
from schemas.options import PlanOptions
from schemas.plan import Commitments
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.explain import changes
from tasks.publish import publish
from tasks.report import draw
from tests import sites
from tests.tasks.report.plans import (
    FORMULA,
    MARKUP,
    changed,
    idle_version,
    ruled_version,
    troubled_version,
    with_exceptions,
)

pytestmark = pytest.mark.server


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def figures(page, selector):
    return [float(text.replace(",", "")) for text in texts(page, selector)]


def test_figures_equal_those_of_the_csv_files(troubled, tmp_path, visit):
    folder = publish(Site(tmp_path), troubled.day, troubled.plan, troubled.options, draw=draw).folder
    page = visit(folder / "report.html")
    routes, stops, dispatch, balance = (
        sites.read_csv(folder / f"{name}.csv") for name in ("routes", "stops", "dispatch", "balance")
    )

    def total(rows, *columns):
        return sum(float(row[column]) for row in rows for column in columns)

    spent, fixed, travel, penalties, early, late, under, over, whole = figures(page, "[data-cost]")
    assert (fixed, travel) == (total(routes, "fixed_cost"), round(total(routes, "travel_cost")))
    assert (early + late, under + over) == (total(stops, "time_cost"), total(dispatch, "quantity_cost"))
    assert (spent, penalties, whole) == (fixed + travel, early + late + under + over, spent + penalties)
    assert texts(page, "#timeline time") == [stop["delivers_at"] for stop in stops]
    assert texts(page, "#fill .number small") == [
        f"{round(float(trip['load_kg']), 1):g} / {float(trip['capacity_kg']):g} kg" for trip in routes
    ]
    for label, column in ("Received", "received_kg"), ("Held", "held_kg"), ("To deliver", "delivered_kg"):
        expected = pytest.approx(sorted(float(row[column]) for row in balance), abs=0.5)
        assert sorted(figures(page, f"[data-label='{label}']")) == expected


def test_the_verdict_leads_and_the_rest_follows_in_order(troubled, drawn, visit):
    page = visit(drawn(troubled) / "report.html")
    assert texts(page, "main > :first-child") == [
        "3 things need a person: 1 stop stranded, 1,050 kg left on the dock."
    ]
    sections = [section.get_attribute("id") for section in page.locator("section").all()]
    assert sections == ["attention", "costs", "map", "timeline", "fill", "goods", "changes"]
    assert texts(page, "#attention h3") == ["Stranded stops", "Pallets held", "Left on the dock", "Notes"]
    assert texts(page, ".figures dd")[1] == "3 of 4"
    assert texts(page, ".takers tbody tr")[0] == f"{FORMULA} T1 150 130 −20 lowest shortage penalty"


def test_a_first_version_with_only_notes_is_ready_and_lists_no_changes(troubled, drawn, visit):
    calm = with_exceptions(
        replace(troubled, number=1), [{"kind": "note", "cause": "other", "message": "Hm."}]
    )
    page = visit(drawn(calm) / "report.html")
    assert texts(page, "h1") == ["Ready to load: 4 customers on 2 trucks."]
    assert page.locator("#changes").count() == 0


def test_a_day_with_no_orders_says_so(tmp_path, drawn, visit):
    page = visit(drawn(idle_version(tmp_path)) / "report.html")
    assert texts(page, "h1") == ["Nothing to deliver on this day."]


def test_many_exceptions_fold_under_their_cause_heaviest_first(troubled, drawn, visit):
    held = [{"kind": "held", "cause": "expired", "kg": kg, "message": f"{kg} held"} for kg in range(1, 51)]
    page = visit(drawn(with_exceptions(troubled, held)) / "report.html")
    assert texts(page, "#attention small") == ["50 cases · 1,275 kg"]
    assert texts(page, "#attention li:visible") == ["50 held", "49 held", "48 held", "47 held"]
    page.get_by_text("46 more").click()
    assert page.locator("#attention li:visible").count() == 50


def test_costs_stand_beside_the_seven_days_before(troubled, drawn, visit):
    recent = [(sites.DATE - dt.timedelta(ago), {"fixed": ago, "total": ago}) for ago in range(-2, 12)]
    page = visit(drawn(troubled, recent=recent) / "report.html")
    assert figures(page, ".days .number")[:-1] == [7, 6, 5, 4, 3, 2, 1]
    assert figures(page, "#costs tfoot td") == [428_500, 4]


@pytest.mark.parametrize(
    "choose",
    [
        lambda page: page.get_by_label("Truck", exact=True).select_option(label="T2"),
        lambda page: page.locator(".fleet").get_by_role("button", name="T2").press("Enter"),
        lambda page: page.locator(".pin", has_text="Quán Ốc Đêm").click(),
    ],
    ids=["menu", "keyboard", "map"],
)
def test_choosing_a_truck_highlights_it_everywhere(troubled, drawn, visit, choose):
    page = visit(drawn(troubled) / "report.html")
    choose(page)
    for place in "#pins", ".fleet", "#timeline", "#fill", "#goods", "#attention":
        chosen = texts(page, f"{place} .chosen")
        assert chosen, place
        assert all("T2" in text for text in chosen)
    assert page.locator("#roads > g").evaluate_all("all => all.map(g => getComputedStyle(g).opacity)") == [
        "0.2",
        "0.2",
        "1",
    ]
    page.keyboard.press("Escape")
    assert page.locator(".chosen").count() == 0


@pytest.mark.parametrize("name", ["report.html", "sheets.html", "notes.html"])
def test_names_stay_text_and_need_no_script(troubled, drawn, visit, name):
    shown = visit(drawn(troubled) / name, java_script_enabled=False).inner_text("body")
    assert MARKUP in shown
    assert FORMULA in shown
    assert "25:30 is 01:30 the next morning" in shown


def test_vietnamese_has_its_own_words_and_numbers(tmp_path, drawn, visit):
    folder = drawn(troubled_version(tmp_path, settings={"dock": {"language": "vi"}}))
    page = visit(folder / "report.html")
    assert texts(page, "h1") == ["3 việc cần xử lý: 1 điểm giao bị kẹt, 1.050 kg còn lại ở kho."]
    assert texts(page, "[data-cost=total]") == ["428.500"]
    assert "Thứ Hai, 04/01/2027" in page.inner_text("header")
    assert "120,25" in visit(folder / "sheets.html").locator(".driver", has_text="Tài xế").last.inner_text()


def test_a_real_run_shows_its_exceptions_in_the_sites_language(tmp_path, visit):
    site = sites.write_site(
        tmp_path,
        settings={"dock": {"language": "vi"}},
        customers=sites.rows("customers", C2={"name": MARKUP, "preferred": "", "latest": "05:01"}),
        arrivals=sites.rows("arrivals", P2={"temperature_c": "-7.5"}),
    )
    folder = plan_day(site, PlanRequest(sites.DATE, PlanOptions(iterations=2000, threads=1))).published.folder
    page = visit(folder / "report.html")
    short, *others = (row["message"] for row in sites.read_csv(folder / "exceptions.csv"))
    assert sorted(texts(page, ".concern > div > .messages > li:not(.advice)")) == sorted(others)
    assert texts(page, ".advice > p") == [short.partition("tối thiểu 120 kg. ")[2]]
    assert "-7,5 °C" in page.inner_text("#attention")
    assert MARKUP in page.inner_text("#attention")
    assert texts(page, ".pin.alert title") == [f"{MARKUP} · Không giao"]


@pytest.mark.parametrize("width", [340, 760, 1280])
def test_long_names_push_nothing_off_the_screen(tmp_path, drawn, visit, width):
    long = {"name": "Công ty TNHH Thương mại Dịch vụ Nhà hàng " * 3, "address": "x" * 150}
    folder = drawn(
        troubled_version(tmp_path, settings={"dock": {"language": "vi"}}, C2=long, C3={"name": "W" * 90})
    )
    for name in "report.html", "sheets.html", "notes.html", "messages.html":
        page = visit(folder / name, width=width)
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_fill_is_by_weight_and_by_volume_and_hours_are_a_cost(ruled, drawn, visit):
    page = visit(drawn(ruled) / "report.html")
    assert texts(page, "#fill h2 small") == ["44% by weight, 60% by volume"]
    assert texts(page, "#fill .number.volume") == [
        "Volume 2.5 / 2.5 100%",
        "Volume 0.5 / 2.5 20%",
        "Volume 1.25 –",
    ]
    assert figures(page, "[data-cost=hours]") == [9000]


def test_the_timeline_and_the_doors_show_the_rules_of_time(ruled, drawn, visit):
    page = visit(drawn(ruled) / "report.html")
    assert texts(page, ".trip")[0] == "Trip 1 · 05:50–06:22 · Door 1, 05:30–05:45 · Break 06:25–06:45"
    assert [lane.locator(".closed").count() for lane in page.locator(".lane.stop").all()] == [0, 1, 0, 1]
    assert texts(page, ".restrictions li") == [
        "05:30–06:00 · Siêu thị Phú Mỹ",
        f"05:00–06:30 · INNER · trucks tagged light, heavy · {MARKUP}",
    ]
    assert texts(page, "#traffic") == ["Traffic, against the usual speed: 60% (05:00–05:30)."]
    assert texts(page, "#doors li")[-1] == "05:35–05:50 T2 Leaves at 05:50"


def test_a_split_order_is_one_customer_and_belongs_to_both_trucks(ruled, drawn, visit):
    page = visit(drawn(ruled) / "report.html")
    assert texts(page, "h1") == ["Ready to load: 3 customers on 2 trucks."]
    assert texts(page, ".figures dd")[1] == "3 of 3"
    assert texts(page, "#timeline .part") == ["(split order, part 1 of 2)", "(split order, part 2 of 2)"]
    assert page.locator(".pin.split").count() == 2
    for truck in "T1", "T2":
        page.select_option("#truck", label=truck)
        assert texts(page, "#goods .chosen") == ["Nhà hàng Biển Đông T1 T2 110 100 −10 whole packs"]


def test_a_breakdown_strands_only_its_own_part_of_a_split_order(ruled, drawn, visit):
    broken = replace(ruled, plan=replace(ruled.plan, commitments=Commitments(355, (), {"T2": 355})))
    page = visit(drawn(broken) / "report.html")
    assert [lane.get_by_text("Stranded").count() for lane in page.locator(".lane.stop").all()] == [0, 0, 1, 1]
    assert texts(page, ".figures dd")[1] == "2 of 3"


def test_each_cause_of_a_rule_has_its_own_label(ruled, drawn, visit):
    causes = ["volume", "tags", "shelf_life", "closed", "doors", "blocked", "overweight"]
    version = with_exceptions(ruled, [{"kind": "short", "cause": cause} for cause in causes])
    assert len(set(texts(visit(drawn(version) / "report.html"), "#attention h3 + p"))) == len(causes)


def test_a_site_without_the_rules_sees_no_word_of_them(troubled, drawn, visit):
    folder = drawn(troubled)
    for name in "report.html", "sheets.html":
        shown = visit(folder / name).inner_text("body").lower()
        assert [
            word for word in ("volume", "door", "break", "closed", "split", "hours") if word in shown
        ] == []


def test_the_rules_fit_a_phone_in_vietnamese(tmp_path, drawn, visit):
    folder = drawn(ruled_version(tmp_path, language="vi"))
    for name in "report.html", "sheets.html":
        page = visit(folder / name, width=340)
        assert "Thể tích 1,25" in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_pinned_and_costly_stops_are_marked_and_their_notes_lead(troubled, drawn, visit):
    notes = [
        {"kind": "note", "cause": "pin", "message": "Pins add 5."},
        {"kind": "note", "cause": "dear_stop", "customer_id": "C2", "message": "C2 is dear."},
    ]
    pins = frame(PINS, [{"customer_id": "C3", "truck_id": "T2"}, {"customer_id": "C1", "truck_id": "T2"}])
    version = with_exceptions(replace(troubled, day=replace(troubled.day, pins=pins)), notes)
    page = visit(drawn(version) / "report.html")
    assert texts(page, "h1 + section .concern") == [
        "What the pins cost Pins add 5.",
        "A costly stop C2 is dear.",
    ]
    assert page.locator("#attention").count() == 0
    for mark, customer in (".pin.pinned", "C3"), (".stop.pinned", "C3"), (".pin.dear", "C2"):
        assert page.locator(mark).get_attribute("data-customer-id") == customer


def test_a_draft_says_so_on_every_paper_and_shows_its_difference(ruled, drawn, visit):
    costs = ruled.plan.costs | {"hours": 8000.0, "change": 250.4, "total": 8250.4}
    plan = replace(changed(ruled, "stops", delivers_at=[360, 435, 360, 415]).plan, costs=costs)
    draft = replace(ruled, number=2, draft=MARKUP, plan=plan)
    folder = drawn(draft, changes(ruled.plan, plan, "en"), previous=ruled.plan)
    warning, page = f"DRAFT {MARKUP}: not published. Do not load from it.", visit(folder / "report.html")
    assert texts(page, ".draft-banner, h1") == [warning, "This draft serves 3 customers on 2 trucks."]
    assert texts(page, "#difference tbody .number:last-child")[-3:] == ["−1,000", "+250", "−750"]
    assert texts(page, "#difference h3") == [
        "Stops: 0 on another trip, 1 at another time, 0 added, 0 dropped."
    ]
    for name, part in ("sheets.html", "thead"), ("notes.html", "thead"), ("messages.html", ".text"):
        assert {"DRAFT" in text and "version" not in text for text in texts(visit(folder / name), part)} == {
            True
        }
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    assert dict(book["summary"].values)["draft"] == warning
    assert book["Loading list"]["A1"].value.endswith(warning)


def test_a_message_is_copied_whole_and_once(troubled, drawn, visit):
    page = visit(drawn(troubled) / "messages.html", permissions=["clipboard-read"])
    message = page.locator("section", has_text=MARKUP)
    message.get_by_role("button").click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.strip().splitlines() == message.locator(".text").text_content().splitlines()
    assert message.get_by_role("button").inner_text() == "✓ Copied"


def test_the_map_keeps_its_zoom_when_a_page_swaps_in_another_plan(troubled, drawn, visit):
    page = visit(drawn(troubled) / "report.html")
    page.click("#zoom-in")
    zoomed = page.get_attribute("#roads", "transform")
    html = (drawn(troubled) / "report.html").read_text("utf-8")
    fresh = html[html.index("<main") : html.index("</main>")]
    page.evaluate("html => (document.body.innerHTML = html)", fresh)
    page.evaluate("showPlan()")
    assert page.get_attribute("#roads", "transform") == zoomed
