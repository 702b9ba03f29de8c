from dataclasses import replace

from schemas.plan import Commitments
from schemas.told import Told
from tasks.report import messages_to_customers
from tasks.report.messages import AS_TOLD, CHANGED, NEVER_CHANGED, NOT_YET_TOLD
from tests.tasks.report.plans import changed


def written(version, *earlier, marks=None):
    """The messages after versions 1, 2 and so on. None is a version that was lost."""
    stored = {number: each and (each.day, each.plan) for number, each in enumerate(earlier, 1)}
    heard = Told(marks or {}, () if marks else list(stored), stored.get)
    return messages_to_customers(replace(version, number=len(earlier) + 1), heard)


def told(*versions, **marks):
    """Each message after its greeting."""
    return {each.customer_id: each.text.splitlines()[1:] for each in written(*versions, marks=marks)}


def standings(*versions, **marks):
    return {each.customer_id: each.standing for each in written(*versions, marks=marks)}


def with_c2_at(version, minute):
    return changed(version, "stops", delivers_at=[360, minute, 360, 415])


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


def test_a_split_order_has_each_trucks_time_driver_and_goods(ruled):
    trucks = ruled.day.trucks.assign(driver=["Early shift", ""], phone=["000 01", ""])
    assert told(replace(ruled, day=replace(ruled.day, trucks=trucks)))["C1"][:7] == [
        "Your order comes in 2 parts.",
        "Truck T1 comes at about 06:00.",
        "Driver: Early shift, 000 01",
        "- Cá basa: 50 kg",
        "- Tôm sú: 6 packs (60 kg)",
        "Truck T2 comes at about 06:55.",
        "- Tôm sú: 4 packs (40 kg)",
    ]


def test_goods_on_a_broken_truck_are_not_promised(ruled):
    broken = replace(ruled, plan=replace(ruled.plan, commitments=Commitments(355, (), {"T2": 355})))
    assert told(broken, ruled)["C1"][-2:] == [
        "Changed since our earlier plan:",
        "- Tôm sú: 6 packs (60 kg); it was 10 packs (100 kg)",
    ]


def test_only_those_with_news_are_marked_and_a_few_grams_are_no_news(ruled):
    later = changed(
        changed(ruled, "stops", delivers_at=[360, 445, 360, 415]), "loads", kg=[50.02, 60, 150, 40, 120]
    )
    messages = written(later, ruled)
    assert [(each.customer_id, each.standing) for each in messages] == [
        ("C2", CHANGED),
        ("C1", NEVER_CHANGED),
        ("C3", NEVER_CHANGED),
    ]
    assert messages[0].text.endswith("- No longer truck T1 at 07:10")


def test_a_stop_that_is_new_or_cancelled_is_told(ruled):
    bare = without_stop(ruled, "C3")
    assert told(ruled, bare)["C3"][-1] == "This is new: our earlier plan had no delivery for you."
    cancelled = replace(
        bare, plan=replace(bare.plan, dispatch=bare.plan.dispatch.query("customer_id != 'C3'"))
    )
    assert told(cancelled, ruled)["C3"][0] == "No delivery is planned."


def test_small_shifts_are_no_news_until_they_add_up(ruled):
    second, third = with_c2_at(ruled, 434), with_c2_at(ruled, 438)
    assert standings(second, ruled, C2=1) == {"C1": NOT_YET_TOLD, "C3": NOT_YET_TOLD, "C2": AS_TOLD}
    assert told(third, ruled, second, C2=1)["C2"][-1] == "- No longer truck T1 at 07:10"
    assert standings(third, ruled, second, C2=2)["C2"] == AS_TOLD
    assert standings(third, ruled, second)["C2"] == CHANGED


def test_a_change_that_was_taken_back_is_news_only_to_those_who_may_have_heard_it(ruled):
    late = with_c2_at(ruled, 480)
    assert standings(ruled, ruled, late, C2=1)["C2"] == AS_TOLD
    assert standings(ruled, ruled, late, C2=2)["C2"] == standings(ruled, ruled, late)["C2"] == CHANGED


def test_another_driver_or_another_share_of_a_split_order_is_news(ruled):
    trucks = ruled.day.trucks.assign(phone=["", "000 02"])
    assert standings(replace(ruled, day=replace(ruled.day, trucks=trucks)), ruled)["C3"] == CHANGED
    shared = changed(ruled, "loads", kg=[50, 70, 150, 30, 120], packs=[None, 7, 15, 3, None])
    assert standings(shared, ruled) == {"C1": CHANGED, "C2": NEVER_CHANGED, "C3": NEVER_CHANGED}


def test_no_difference_is_listed_where_it_is_unknown_what_was_heard(ruled):
    replaces = "This replaces any earlier message about this delivery."
    assert told(ruled, with_c2_at(ruled, 460), with_c2_at(ruled, 480))["C2"][-1] == replaces
    assert told(ruled, None, C2=1)["C2"][-1] == replaces
    assert set(standings(ruled, None, ruled).values()) == {CHANGED}
