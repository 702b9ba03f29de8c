"""One tiny site that can be checked by hand.

Four customers stand on one road through the dock, ten minutes apart. A minute's driving costs 1,000:

    C4 ---- C3 ---- DOCK ---- C1 ---- C2

Supply equals demand. In the best plan both trucks leave at 05:50 and deliver at 06:00 and 06:20:
T1 takes 300 kg to C1 and C2, T2 takes 200 kg to C3 and C4. It costs 180,000 fixed and 40,000 travel.
"""

import csv
import datetime as dt
import io
import json

from schemas.site import Site

DATE = dt.date(2027, 1, 4)
BEST_TOTAL = 220_000

SETTINGS = {
    "dock": {"name": "Kho Bình Điền", "lat": 10.70, "lon": 106.61, "currency": "VND"},
    "travel": {"cost_per_km": 2500},
    "terms": {"under_cost": 15000, "over_cost": 6000},
}

_MINUTES_EAST = {"DOCK": 0, "C1": 10, "C2": 20, "C3": -10, "C4": -20}

TABLES = {
    "products": """
        product_id,name,pack_kg
        SHRIMP,Tôm sú,10
        FISH,Cá basa,
    """,
    "customers": """
        customer_id,name,address,lat,lon,earliest,preferred,latest,early_cost,late_cost,service_minutes
        C1,Nhà hàng Biển Đông,Quận 8,10.70,106.64,05:00,06:00,09:00,100,200,10
        C2,Siêu thị Phú Mỹ,Quận 7,10.70,106.67,05:00,06:20,09:00,100,200,10
        C3,Quán Ốc Đêm,Bình Chánh,10.70,106.58,05:00,06:00,09:00,100,200,10
        C4,Bếp ăn Tân Túc,Bình Chánh,10.70,106.55,05:00,06:20,09:00,100,200,10
    """,
    "trucks": """
        truck_id,capacity_kg,available_from,fixed_cost
        T1,350,05:00,100000
        T2,250,05:00,80000
    """,
    "travel": "from_id,to_id,minutes,cost\n"
    + "\n".join(
        f"{start},{end},{abs(here - there)},{abs(here - there) * 1000}"
        for start, here in _MINUTES_EAST.items()
        for end, there in _MINUTES_EAST.items()
        if start != end
    ),
    "orders": """
        customer_id,product_id,quantity,unit
        C1,SHRIMP,10,pack
        C1,FISH,50,kg
        C2,SHRIMP,15,pack
        C3,FISH,120,kg
        C4,SHRIMP,5,pack
        C4,FISH,30,kg
    """,
    "arrivals": """
        pallet_id,product_id,quantity,unit,supplier,arrives_at,lot,best_before,temperature_c
        P1,SHRIMP,20,pack,Tôm Cà Mau,03:00,L1,2027-03-01,-20
        P2,SHRIMP,10,pack,Tôm Cà Mau,03:30,L2,2027-06-01,-19
        P3,FISH,200,kg,Cá An Giang,04:00,L3,2027-05-01,-21
    """,
}


def rows(table, **changes):
    """A table as dicts, with cells changed by the row's first cell: `rows("trucks", T1={"max_trips": 2})`."""
    records = csv.DictReader(io.StringIO(_unindent(TABLES[table])))
    return [record | changes.get(next(iter(record.values())), {}) for record in records]


def write_site(root, *, date=DATE, settings=None, **tables):
    """Write the site into `root`, and return it as a `Site`. Call it again to edit it or to add a date.

    Each table is CSV text (which may be indented), a list of dicts, or None for no file.
    `settings` is merged by section, and None removes a key: `{"dock": {"carry_over": True, "lat": None}}`.
    """
    site = Site(root)
    site.master.mkdir(parents=True, exist_ok=True)
    site.inbox(date).mkdir(parents=True, exist_ok=True)
    site.settings_file.write_text(_toml(settings or {}), "utf-8")
    for name, table in (TABLES | tables).items():
        folder = site.inbox(date) if name.startswith(("orders", "arrivals")) else site.master
        path = folder / f"{name}.csv"
        if table is None:
            path.unlink(missing_ok=True)
        else:
            path.write_text(_unindent(table) if isinstance(table, str) else _csv(table), "utf-8")
    return site


def read_day(root, *, date=DATE, **overrides):
    """Write the site as `write_site` does, and return its validated `Day`."""
    from tasks.ingest import ingest
    from tasks.validate import validate

    return validate(ingest(write_site(root, date=date, **overrides), date))


def read_csv(path):
    """A published table as dicts of text."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Every file under a folder, for showing that nothing changed."""
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def _unindent(text):
    return "".join(f"{line.strip()}\n" for line in text.strip().splitlines())


def _csv(records):
    text = io.StringIO()
    columns = list(dict.fromkeys(column for record in records for column in record))
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _toml(changes):
    lines = []
    for section in SETTINGS | changes:
        lines.append(f"[{section}]")
        for key, value in (SETTINGS.get(section, {}) | changes.get(section, {})).items():
            if value is not None:
                lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}")
    return "\n".join(lines) + "\n"
