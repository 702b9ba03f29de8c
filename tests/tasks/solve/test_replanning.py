"""T1 leaves at 05:50 for C1 and C2. C3 and C4 prefer a later hour here, so T2 leaves for them at 07:50."""

import random
from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.errors import InputRefused
from schemas.i18n import Verbatim
from schemas.outputs import EXCEPTIONS
from schemas.plan import Commitments
from tasks.explain.plan_changes import changes
from tasks.wording import exception
from tests.sites import read_day, rows
from tests.tasks.planning import OPTIONS, cells, minutes, plan_day, plan_site, tiny_day

LATE = {"C3": {"preferred": "08:00"}, "C4": {"preferred": "08:20"}}
SPARE = {"truck_id": "T3", "capacity_kg": 250, "available_from": "05:00", "fixed_cost": 90000}


def plan_morning(previous=None, **edits):
    return plan_site(previous, **{"customers": rows("customers", **LATE)} | edits)


def trucks_of(version):
    return dict(cells(version.plan.stops, "customer_id", "truck_id"))


@pytest.fixture(scope="module")
def first():
    version = plan_morning()
    assert cells(version.plan.routes, "truck_id", "departs_at") == [("T1", 350), ("T2", 470)]
    return version


def test_with_nothing_changed_the_plan_stays_and_is_not_searched_again(first):
    plan = plan_morning(first, now="06:00", options=replace(OPTIONS, seed=9)).plan
    assert plan.solver == first.plan.solver
    assert changes(first.plan, plan, "en").empty
    assert plan.commitments == Commitments(minutes("06:00"), (("T1", 1),))


def test_a_trip_due_to_leave_just_now_has_not_left(first):
    assert plan_morning(first, now="05:50").plan.commitments.departed_trips == ()


def test_a_short_pallet_falls_on_the_trips_still_to_leave(first):
    plan = plan_morning(first, now="06:00", arrivals=rows("arrivals", P3={"quantity": 185})).plan
    fish = plan.dispatch[plan.dispatch["product_id"] == "FISH"]
    assert cells(fish, "customer_id", "delivered_kg") == [("C1", 50), ("C3", 108), ("C4", 27)]


def test_a_larger_order_from_a_customer_whose_truck_has_left_is_short(first):
    orders = [*rows("orders"), {"customer_id": "C2", "product_id": "FISH", "quantity": 10}]
    exceptions = plan_morning(first, now="06:00", orders=orders).plan.exceptions
    assert cells(exceptions, "kind", "cause", "customer_id") == [("short", "window", "C2")]
    assert "T1 left for this customer at 05:50" in exceptions["message"][0]


def test_a_truck_lost_at_the_dock_is_replaced(first):
    second = plan_morning(first, now="07:00", without_trucks=[" t2"], trucks=[*rows("trucks"), SPARE])
    assert trucks_of(second) == {"C1": "T1", "C2": "T1", "C3": "T3", "C4": "T3"}
    assert second.plan.status == "ok"


def test_a_truck_that_has_been_out_goes_again_once_it_is_back_and_reloaded(first):
    trucks = [*rows("trucks", T1={"max_trips": 2}), SPARE]
    settings = {"dock": {"reload_minutes": 70}}
    plan = plan_morning(first, now="06:00", without_trucks=["T2"], trucks=trucks, settings=settings).plan
    assert cells(plan.routes, "truck_id", "departs_at") == [
        ("T1", minutes("05:50")),
        ("T1", minutes("08:00")),
    ]
    assert (plan.costs["fixed"], plan.costs["travel"]) == (100000, 60000)


def test_working_time_runs_from_the_first_departure(first):
    trucks = rows("trucks", T1={"max_trips": 2, "max_minutes": 110})
    routes = plan_morning(first, now="06:00", without_trucks=["T2"], trucks=trucks).plan.routes
    assert cells(routes, "stops", "ends_at") == [(2, minutes("06:50")), (2, minutes("07:40"))]


def test_with_no_truck_left_the_rest_is_short(first):
    exceptions = plan_morning(first, now="06:00", without_trucks=["T2"]).plan.exceptions
    assert set(cells(exceptions, "kind", "cause")) == {("short", "capacity"), ("leftover", "capacity")}


def test_a_breakdown_on_the_road_strands_the_stops_still_to_come(first):
    second = plan_morning(first, now="06:10", without_trucks=["T1"])
    assert second.plan.routes.equals(first.plan.routes)
    third = plan_morning(
        second, now="07:00", without_trucks=["T1"], arrivals=rows("arrivals", P3={"quantity": 199})
    )
    for plan in second.plan, third.plan:
        assert cells(plan.exceptions, "kind", "customer_id", "kg") == [("stranded", "C2", 150)]
        assert (plan.status, plan.commitments.without_trucks) == ("attention", {"T1": minutes("06:10")})


def test_commitments_hold_for_a_later_plain_plan(first):
    trucks = [*rows("trucks"), SPARE]
    second = plan_morning(first, now="06:00", without_trucks=["T2"], trucks=trucks)
    third = plan_morning(second, trucks=trucks, arrivals=rows("arrivals", P3={"quantity": 199}))
    assert third.plan.commitments == second.plan.commitments
    assert trucks_of(third) == trucks_of(second)


def test_without_commitments_a_plain_plan_starts_afresh(first):
    second = plan_morning(first, trucks=[*rows("trucks"), SPARE | {"fixed_cost": 79999}])
    assert (trucks_of(second)["C3"], second.plan.commitments) == ("T3", None)


@pytest.mark.parametrize(
    ("saving", "move_cost", "truck"),
    [(1000, None, "T2"), (70000, None, "T3"), (1000, 0, "T3"), (70000, 40000, "T2")],
)
def test_customers_move_only_for_a_real_saving(first, saving, move_cost, truck):
    trucks = [*rows("trucks"), SPARE | {"fixed_cost": 80000 - saving}]
    settings = {"replan": {"move_cost": move_cost}}
    assert trucks_of(plan_morning(first, now="06:00", trucks=trucks, settings=settings))["C3"] == truck


def test_a_replan_needs_a_plan_a_known_truck_and_time_that_runs_forward(first):
    with pytest.raises(InputRefused, match="crossdock plan 2027-01-04"):
        plan_morning(now="06:00")
    with pytest.raises(InputRefused, match=r"T22.*Did you mean T2\?"):
        plan_morning(first, now="06:00", without_trucks=["T22"])
    with pytest.raises(InputRefused, match="06:00 or later"):
        plan_morning(plan_morning(first, now="06:00"), now="05:59")


def edited(table, **changes):
    return {table: rows(table, **(LATE if table == "customers" else {}) | changes)}


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (edited("arrivals", P3={"quantity": 49}), "arrivals.csv, row 4: quantity .* T1 at 05:50.* 50 kg"),
        (edited("arrivals", P1={"temperature_c": -2}), "arrivals.csv, row 2: temperature_c"),
        (edited("arrivals", P1={"best_before": "2027-01-01"}), "arrivals.csv, row 2: best_before"),
        (edited("arrivals", P2={"arrives_at": "05:51"}), "arrivals.csv, row 3: arrives_at"),
        (
            edited("arrivals", P1={"lot": "L7"}),
            r"arrivals.csv: the row of pallet P1 \(SHRIMP, lot L1, from .*\) is missing",
        ),
        (edited("orders", C2={"quantity": 12}), "orders.csv, row 4: .*above the max of 144 kg"),
        ({"orders": rows("orders")[2:]}, "orders.csv: the row of C1's order of FISH is missing"),
        (edited("products", SHRIMP={"pack_kg": 11}), "products.csv, row 2: pack_kg"),
        ({"trucks": rows("trucks")[1:]}, "trucks.csv: the row of T1 is missing.*--without-truck"),
        (edited("trucks", T1={"capacity_kg": 299}), "trucks.csv, row 2: capacity_kg"),
        (edited("trucks", T1={"available_from": "05:51"}), "trucks.csv, row 2: available_from"),
        (edited("trucks", T1={"available_until": "06:29"}), "trucks.csv, row 2: available_until"),
        (edited("trucks", T1={"max_minutes": 39}), "trucks.csv, row 2: max_minutes"),
        (
            edited("customers", C2={"preferred": "", "latest": "06:19"}),
            "customers.csv, row 3: latest",
        ),
        (edited("customers", C2={"max_truck_kg": 300}), "customers.csv, row 3: max_truck_kg"),
        (
            edited("customers", C1={"service_minutes": 11}),
            "customers.csv, row 3: .*service_minutes at the stop before",
        ),
    ],
)
def test_an_edit_that_contradicts_a_trip_that_has_left_is_refused_by_row(tmp_path, first, edit, words):
    day = read_day(tmp_path, **edited("customers") | edit)
    with pytest.raises(InputRefused, match=words):
        plan_day(day, first, now="06:00")


@pytest.mark.parametrize("seed", range(4))
def test_a_morning_of_random_edits_gives_only_audited_plans_and_refusals(seed):
    dice = random.Random(seed)

    def trucks():
        return [
            truck
            | {
                "max_trips": 2,
                "returns_to_dock": dice.choice(["yes", "no"]),
                "max_minutes": dice.choice([150, ""]),
            }
            for truck in (*rows("trucks"), SPARE | {"capacity_kg": 120})
        ]

    def pallets():
        return rows(
            "arrivals", P3={"quantity": dice.randint(120, 280), "arrives_at": dice.choice(["04:00", "06:30"])}
        )

    site = {"trucks": trucks(), "settings": {"terms": {"leftover_cost": dice.choice([None, 3000])}}}
    version = plan_morning(arrivals=pallets(), **site)
    for now in "05:30", "06:15", "07:30":
        broken = dice.sample(["T1", "T2", "T3"], dice.randint(0, 1))
        before = version.plan.routes
        try:
            version = plan_morning(version, now=now, without_trucks=broken, arrivals=pallets(), **site)
        except InputRefused:
            assert before["departs_at"].min() < minutes(now)
        plan = version.plan
        told = plan.exceptions.groupby(plan.exceptions["kind"].replace("note", "leftover"))["kg"].sum()
        assert [told.get("short", 0), told.get("leftover", 0)] == pytest.approx(
            [plan.breach_kg, plan.leftover_kg]
        )
        differs = plan.dispatch["delivered_kg"] != plan.dispatch["ordered_kg"]
        assert differs.equals(plan.dispatch["reason"] != "")


def noting(day, text):
    return replace(day, remarks=frame(EXCEPTIONS, [exception("note", "unread", Verbatim(text), "en")]))


def short_day(language):
    arrivals, settings = rows("arrivals", P3={"quantity": 100}), {"dock": {"language": language}}
    return tiny_day(customers=rows("customers", **LATE), arrivals=arrivals, settings=settings)


@pytest.mark.parametrize("has_phrases", [True, False])
def test_a_plan_that_stays_gets_the_present_notes_and_language_without_a_search(has_phrases):
    first = plan_day(noting(short_day("en"), "old"))
    if not has_phrases:
        exceptions, dispatch = first.plan.exceptions, first.plan.dispatch
        text_only = replace(
            first.plan,
            exceptions=exceptions.assign(message_phrase=""),
            dispatch=dispatch.assign(reason_phrase=""),
        )
        first = replace(first, plan=text_only)
    day = noting(short_day("vi"), "new")
    plan, afresh = (
        plan_day(day, first, now="05:00", options=replace(OPTIONS, seed=9)).plan,
        plan_day(day).plan,
    )
    assert plan.solver == first.plan.solver
    assert cells(plan.exceptions, "kind", "message") == cells(afresh.exceptions, "kind", "message")
    assert list(plan.exceptions["message"])[-1] == "new"
    assert (
        list(plan.dispatch["reason"])
        == list(afresh.dispatch["reason"])
        != list(first.plan.dispatch["reason"])
    )


def test_a_contradiction_is_told_in_vietnamese_with_no_flag_at_the_desk(first):
    with pytest.raises(InputRefused) as refused:
        plan_morning(first, now="06:00", trucks=[row for row in rows("trucks") if row["truck_id"] != "T1"])
    assert "--without-truck" in str(refused.value)
    at_desk = refused.value.message.render("vi", at_desk=True)
    assert "thiếu dòng của xe T1" in at_desk
    assert "--" not in at_desk
