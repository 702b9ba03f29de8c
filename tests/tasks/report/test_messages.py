from dataclasses import replace

from schemas.plan import Commitments
from tasks.report.messages import customer_messages
from tests.tasks.report.plans import changed


def told(version, previous=None):
    """Each message after its greeting."""
    return {each.customer_id: each.text.splitlines()[1:] for each in customer_messages(version, previous)}


def without_stop(version, customer_id):
    plan = version.plan
    stops, loads = (table[table["customer_id"] != customer_id] for table in (plan.stops, plan.loads))
    return replace(version, plan=replace(plan, stops=stops, loads=loads))


def test_each_customer_hears_its_time_and_what_differs_gravest_first(troubled):
    assert list(told(without_stop(troubled, "C3")).items()) == [
        ("C3", ["We are sorry: we cannot deliver your order."]),
        ("C4", ["We are sorry: the truck due at 06:25 has broken down. We will call you about its goods."]),
        (
            "C2",
            [
                "Truck T1 comes at about 01:30 on 5 Jan.",
                "Different from your order:",
                "- Tôm sú: 13 packs (130 kg); you ordered 15 packs (150 kg)",
            ],
        ),
        ("C1", ["Truck T1 comes at about 06:00.", "Everything comes as ordered."]),
    ]


def test_a_split_order_has_each_time_and_driver(ruled):
    trucks = ruled.day.trucks.assign(driver=["Early shift", ""], phone=["000 01", ""])
    assert told(replace(ruled, day=replace(ruled.day, trucks=trucks)))["C1"][:4] == [
        "Your order comes in 2 parts.",
        "Truck T1 comes at about 06:00.",
        "Driver: Early shift, 000 01",
        "Truck T2 comes at about 06:55.",
    ]


def test_goods_on_a_broken_truck_are_not_promised(ruled):
    broken = replace(ruled, plan=replace(ruled.plan, commitments=Commitments(355, (), {"T2": 355})))
    assert told(broken, ruled.plan)["C1"][-2:] == [
        "Changed since our earlier plan:",
        "- Tôm sú: 6 packs (60 kg); it was 10 packs (100 kg)",
    ]


def test_only_those_with_news_are_marked_and_a_few_grams_are_no_news(ruled):
    later = changed(
        changed(ruled, "stops", delivers_at=[360, 445, 360, 415]), "loads", kg=[50.02, 60, 150, 40, 120]
    )
    messages = customer_messages(later, ruled.plan)
    assert [(each.customer_id, each.is_changed) for each in messages] == [
        ("C2", True),
        ("C1", False),
        ("C3", False),
    ]
    assert messages[0].text.endswith("- No longer truck T1 at 07:10")


def test_a_stop_that_is_new_or_cancelled_is_told(ruled):
    bare = without_stop(ruled, "C3")
    assert told(ruled, bare.plan)["C3"][-1] == "This is new: our earlier plan had no delivery for you."
    cancelled = replace(
        bare, plan=replace(bare.plan, dispatch=bare.plan.dispatch.query("customer_id != 'C3'"))
    )
    assert told(cancelled, ruled.plan)["C3"][0] == "No delivery is planned."
