"""Tiny random sites that use a random subset of the rules, and what may happen to them in a morning."""

from copy import deepcopy

from schemas.clock import format_clock
from schemas.errors import InputRefused
from tests.sites import rows
from tests.tasks.planning import plan_site

CUSTOMERS = ["C1", "C2", "C3", "C4"]
DATES = ["", "2027-01-10", "2027-02-10", "2027-06-01"]


def random_site(rng):
    site = {
        "products": rows("products"),
        "customers": [_customer(rng, name) for name in CUSTOMERS],
        "trucks": [_truck(rng, f"T{number + 1}") for number in range(rng.randint(1, 3))],
        "orders": [
            {"customer_id": customer, "product_id": product, "quantity": 10 * rng.randint(2, 20)}
            for customer in CUSTOMERS
            for product in rng.sample(["FISH", "SHRIMP"], rng.randint(1, 2))
        ],
        "arrivals": [_pallet(rng, number) for number in range(rng.randint(3, 6))],
        "settings": {"dock": {"reload_minutes": rng.choice([0, 15])}, "terms": {}},
    }
    for rule in RULES:
        if rng.random() < 0.5:
            rule(rng, site)
    return site


def morning(rng, site):
    """The first plan, then each re-plan. An edit that contradicts a trip that has left is taken back."""
    version, now = plan_site(**site), 280
    yield version
    for _ in range(3):
        routes = version.plan.routes
        moments = [*routes["departs_at"], *routes["ends_at"], *routes["break_at"].dropna()]
        ahead = sorted(time for time in moments if time >= now) or [now]
        now = max(now, rng.choice(ahead[:3]) + rng.choice([-20, -5, 0, 1, 10, 45]))
        edited = deepcopy(site)
        for edit in rng.sample(EDITS, 2):
            edit(rng, edited)
        broken = [rng.choice(site["trucks"])["truck_id"]] if rng.random() < 0.15 else []
        try:
            version, site = plan_site(version, now=format_clock(now), without_trucks=broken, **edited), edited
        except InputRefused:
            continue
        yield version


def _clock(rng, earliest, latest):
    return format_clock(rng.randrange(earliest, latest, 5))


def _customer(rng, name):
    opens = rng.randrange(300, 540, 10)
    return {
        "customer_id": name,
        "earliest": format_clock(opens),
        "preferred": format_clock(opens + 20),
        "latest": format_clock(opens + rng.choice([30, 120, 400])),
        "early_cost": 100,
        "late_cost": 200,
        "service_minutes": rng.choice([0, 7.5, 20]),
    }


def _truck(rng, name):
    return {
        "truck_id": name,
        "capacity_kg": rng.choice([120, 250, 500]),
        "available_from": _clock(rng, 270, 360),
        "fixed_cost": rng.choice([0, 50_000]),
        "max_trips": rng.randint(1, 4),
        "returns_to_dock": rng.choice(["yes", "no"]),
        "max_minutes": rng.choice(["", "", 240]),
    }


def _pallet(rng, number):
    return {
        "pallet_id": f"P{number}",
        "product_id": ["FISH", "SHRIMP"][number % 2],
        "quantity": 10 * rng.randint(5, 25),
        "arrives_at": rng.choice(["", _clock(rng, 240, 480)]),
        "best_before": rng.choice(DATES),
    }


def volume(rng, site):
    site["products"] = rows("products", SHRIMP={"pack_volume": 0.16}, FISH={"pack_volume": 0.003})
    for truck in site["trucks"]:
        truck["capacity_volume"] = rng.choice(["", 1, 2.5])


def tags(rng, site):
    rng.choice(site["trucks"])["tags"] = "lift"
    rng.choice(site["customers"])["needs_tags"] = rng.choice(["lift", "T1"])


def split_orders(rng, site):
    for customer in rng.sample(site["customers"], 3):
        customer["max_stops"] = customer.get("max_stops", 1) + rng.randint(1, 2)


def shelf_life(rng, site):
    site["contracts"] = [
        {"customer_id": name, "min_shelf_days": rng.choice([20, 60])} for name in rng.sample(CUSTOMERS, 2)
    ]


def hold(rng, site):
    site["holds"] = [{"pallet_id": rng.choice(site["arrivals"])["pallet_id"]}]


def closures(rng, site):
    site["customers"][0]["zone"] = site["customers"][2]["zone"] = "CITY"
    site["closures"] = [
        {
            "place": place,
            "from": _clock(rng, 300, 450),
            "until": _clock(rng, 450, 600),
            "trucks": rng.choice(["", "T1"]),
        }
        for place in rng.sample(["CITY", *CUSTOMERS], 2)
    ]


def traffic(rng, site):
    speed = rng.choice([35, 60, 150])
    site["traffic"] = [{"from": _clock(rng, 300, 420), "until": _clock(rng, 420, 600), "speed_pct": speed}]


def unloading(rng, site):
    for customer in rng.sample(site["customers"], 3):
        customer["minutes_per_tonne"] = rng.choice([0, 25, 100])


def wages(rng, site):
    for truck in site["trucks"]:
        truck["cost_per_hour"] = rng.choice([0, 30_000])


def breaks(rng, site):
    for truck in site["trucks"]:
        start = rng.randrange(340, 480, 10)
        truck["break_minutes"] = rng.choice([15, 45])
        truck["break_from"], truck["break_until"] = map(
            format_clock, (start, start + rng.choice([0, 20, 60]))
        )


def doors(rng, site):
    site["settings"]["dock"] |= {"doors": rng.randint(1, 2), "loading_minutes": rng.choice([10, 40])}


def larger_order(rng, site):
    rng.choice(site["orders"])["quantity"] += 10 * rng.randint(1, 15)


def another_pallet(rng, site):
    site["arrivals"].append(_pallet(rng, len(site["arrivals"])))


def another_truck(rng, site):
    site["trucks"].append(_truck(rng, f"T{len(site['trucks']) + 1}"))


RULES = [volume, tags, split_orders, shelf_life, hold, closures, traffic, unloading, wages, breaks, doors]
EDITS = [*RULES, *3 * [larger_order, another_pallet], another_truck]
