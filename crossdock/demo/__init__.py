"""A synthetic seafood cross-dock in Ho Chi Minh City, of any size."""

import datetime as dt
from pathlib import Path
from random import Random

from crossdock.demo.inbox import make_arrivals, make_orders
from crossdock.demo.master import make_businesses, make_contracts, make_products, make_trucks
from crossdock.demo.rules import DOCK_SETTINGS, RULES_LABEL, with_a_short_dated_lot, with_rules
from crossdock.demo.tables import write_table
from schemas.site import Site

FIRST_DATE = dt.date(2027, 1, 4)
TROUBLED_DATE = dt.date(2027, 1, 7)
LABEL_FILE = "SYNTHETIC.txt"

LABEL = f"""\
This site was written by `crossdock demo`. Its businesses, suppliers, orders and prices are synthetic.
The streets and districts are real, and each customer is placed at random near its street.

What is recorded of the closed days is synthetic too: times, cash, a late truck, a refusal and a short pallet.
On {TROUBLED_DATE} one pallet arrives warm, one has expired, one comes too late, and crab is very short.
"""

SETTINGS = """\
# A synthetic site. Money is in VND.

[dock]
name = "Kho lạnh Bình Điền (synthetic)"
timezone = "Asia/Ho_Chi_Minh"
lat = 10.7020
lon = 106.6080
currency = "VND"
language = "en"          # "vi" gives the report and the sheets in Vietnamese
handling_minutes = 20
reload_minutes = 25
max_temperature_c = -15
{doors}
[travel]
cost_per_km = 8000
speed_kmh = 27
detour_factor = 1.35

[terms]
min_pct = 80
low_pct = 95
high_pct = 105
max_pct = 120
under_cost = 18000
over_cost = 7000
round_to_packs = true
leftover_cost = 10000   # a kg on the dock. Without it, a truck drives any distance to empty the dock
change_cost = 1000      # for each kg more or less than ordered, so that no order is altered to save pennies
"""


def write_site(
    root: Path,
    *,
    customers: int = 40,
    days: int = 7,
    arrival_minutes: int = 120,
    max_trips: int = 2,
    seed: int = 1,
    rules: bool = False,
) -> Site:
    """Write a site with an inbox for each of `days` from `FIRST_DATE`, replacing files of the same names.

    Pallets arrive over `arrival_minutes`. The fleet is large enough for one trip a truck.
    `rules` adds volume, shelf life, a truck ban, rush hours, breaks and doors, made to suit 40 customers.
    """
    site = Site(root)
    businesses = make_businesses(customers, Random(seed))
    master = {
        "products": make_products(),
        "customers": [business.record for business in businesses],
        "contracts": make_contracts(businesses),
        "trucks": make_trucks(businesses, max_trips),
    }
    for name, records in (with_rules(master, businesses) if rules else master).items():
        write_table(site.master / f"{name}.csv", records)
    for day in range(days):
        date = FIRST_DATE + dt.timedelta(days=day)
        rng = Random(f"{seed} {date}")
        orders = make_orders(businesses, date, rng)
        write_table(site.inbox(date) / "orders.csv", [order.record for order in orders])
        arrivals = make_arrivals(orders, date, arrival_minutes, rng, troubled=date == TROUBLED_DATE)
        for supplier, pallets in arrivals.items():
            records = with_a_short_dated_lot(pallets, date) if rules else pallets
            write_table(site.inbox(date) / f"arrivals-{supplier.lower()}.csv", records)
    site.settings_file.write_text(SETTINGS.format(doors=DOCK_SETTINGS if rules else ""), "utf-8")
    (root / LABEL_FILE).write_text(LABEL + RULES_LABEL if rules else LABEL, "utf-8")
    return site
