"""Parse each table, check it, and gather the faults."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from schemas.columns import frame
from schemas.day import DOCK, Day
from schemas.i18n import Joined, Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES, MASTER_OF, REQUIRED_TABLES
from schemas.outputs import EXCEPTIONS
from schemas.settings import Settings
from schemas.site import Site
from tasks.faults import Fault, refusal
from tasks.ingest import Omitted, RawDay, read_tables, table_files
from tasks.limits import CUSTOMERS_A_DAY
from tasks.settings import load_settings
from tasks.validate.checks import tables as checks
from tasks.validate.checks.fleet import unmatched_tags, unmatched_volumes
from tasks.validate.checks.ordered_values import ineffective_preferences
from tasks.validate.checks.packs import check_pieces, note_mixed_packs, pack_weights
from tasks.validate.checks.pallets import note_split_lots
from tasks.validate.checks.phones import damaged_phones
from tasks.validate.checks.places import check_estimates
from tasks.validate.checks.repeats import overlapping_files
from tasks.validate.checks.unlikely_values import unlikely_values
from tasks.validate.parsing.assemble import assemble
from tasks.validate.parsing.legs import assemble_travel
from tasks.validate.receipt import UNREAD, Receipt
from tasks.validate.table import Table
from tasks.validate.unconfirmed import readings_of, unconfirmed_rows
from tasks.wording import ExceptionRow, exception


@dataclass(frozen=True)
class Master:
    """A site's settings, customers and travel table, whatever the day."""

    settings: Settings
    customers: pd.DataFrame
    travel: pd.DataFrame


def validate(raw: RawDay, *, skip_bad_rows: bool = False, skip_bad_pins: bool = False) -> Day:
    """Parse and check a day's tables, and return the day, or raise InputRefused with every fault.

    `skip_bad_rows` sets bad order and arrival rows aside instead, and `skip_bad_pins` bad pins.
    """
    tables, pack_kg = checked_tables(raw)
    faults = [fault for unread in raw.faults.values() for fault in unread]
    skippable = [*DAILY_TABLES] * skip_bad_rows + ["pins"] * skip_bad_pins
    for name, table in tables.items():
        skipped = name in skippable and table.can_skip_rows
        faults += table.file_faults if skipped else table.faults
    kept = {name: kept_rows(table, tables) for name, table in tables.items()}
    ordering = _customers_with_orders(kept)
    if not raw.faults["travel"] and not tables["travel"].faults:
        faults += _check_day(kept, ordering, raw)
    if faults := faults or _all_for_other_dates(tables["orders"]):
        raise refusal(faults)

    language, receipt = raw.settings.dock.language, Receipt(raw, tables, pack_kg)
    notes = [
        *(note for table in tables.values() for note in table.notes),
        *ineffective_preferences(ordering),
        *unlikely_values(kept, ordering, raw.settings),
        *unmatched_tags(kept["trucks"], kept["closures"], ordering),
        *unmatched_volumes(kept["trucks"], kept["products"], kept["orders"]),
        *note_mixed_packs(tables["orders"], tables["arrivals"]),
        *note_split_lots(kept["arrivals"]),
        *damaged_phones(tables["customers"], tables["trucks"]),
    ]
    remarks = [row for name in skippable for row in _bad_row_remarks(tables[name], language)]
    for cause, some in ("input", notes), (UNREAD, receipt.notes()):
        remarks += [exception("note", cause, note, language) for note in some]
    readings = readings_of(part for parts in raw.tables.values() for part in parts)
    remarks += unconfirmed_rows(readings, str(raw.date), language)
    doubts = [doubt for table in tables.values() for doubt in table.doubts]
    remarks += [exception("unconfirmed", "unread", doubt, language) for doubt in doubts]
    for unusual in overlapping_files(tables["orders"]):
        remarks.append(exception("unconfirmed", "unusual", unusual, language))
    remarks += [exception("unconfirmed", "unread", _not_answered(file), language) for file in raw.waiting]
    return Day(
        raw.date,
        raw.settings,
        **{name: rows.reset_index(drop=True) for name, rows in kept.items()},
        remarks=frame(EXCEPTIONS, remarks),
        carried_from=None,
        carried_changes=None,
        amendments=(),
        origins={
            name: tables[name].origins.loc[rows.index].reset_index(drop=True) for name, rows in kept.items()
        },
        receipt=tuple(receipt.lines(kept)),
    )


def validate_master_tables(raw: RawDay) -> Day:
    """Give the day with no orders, arrivals or pins, for when those have yet to come or have faults."""
    nothing: dict[str, list[Any]] = {table: [] for table in (*DAILY_TABLES, "pins")}
    return validate(replace(raw, tables=raw.tables | nothing, faults=raw.faults | nothing))


def read_master(site: Site) -> Master:
    """Read customers and travel from master/ alone. Legs are kept even where an end is not a customer."""
    settings, files = load_settings(site), table_files(site, None)
    texts, unread = read_tables(
        site, dt.date.min, {name: files[name] for name in ("customers", "travel")}, settings
    )
    customers = assemble("customers", texts["customers"], settings, dt.date.min)
    travel = assemble_travel(texts["travel"], settings)
    checks.check_customers(customers, settings)
    checks.check_travel(travel, customers, settings, allow_unknown=True)
    if faults := [*unread["customers"], *unread["travel"], *customers.faults, *travel.faults]:
        raise refusal(faults)
    return Master(settings, customers.values.sort_values("customer_id", ignore_index=True), travel.values)


def checked_tables(raw: RawDay) -> tuple[dict[str, Table], "pd.Series[float]"]:
    """Parse and check every table. Returns them with their faults, and the weight of each product's pack."""
    tables = {
        name: assemble(name, raw.tables[name], raw.settings, raw.date)
        for name in INPUT_TABLES
        if name != "travel"
    }
    tables["travel"] = assemble_travel(raw.tables["travel"], raw.settings)
    checks.check_products(tables["products"])
    pack_kg = pack_weights(tables["products"])
    _check(tables, raw, pack_kg)
    return tables, pack_kg


def _check(tables: dict[str, Table], raw: RawDay, pack_kg: "pd.Series[float]") -> None:
    unchecked = dict(tables)
    customers, orders = unchecked.pop("customers"), unchecked.pop("orders")
    checks.check_customers(customers, raw.settings)
    checks.check_trucks(unchecked.pop("trucks"))
    masters = {name: tables[name] for name in ("customers", "products") if not raw.faults[name]}
    checks.check_orders(orders, masters, pack_kg)
    checks.check_arrivals(unchecked.pop("arrivals"), masters, pack_kg)
    check_pieces(orders, tables["arrivals"])
    fewer_customers = "customers" in raw.replaced and "travel" not in raw.replaced
    checks.check_travel(
        unchecked.pop("travel"), masters.get("customers"), raw.settings, allow_unknown=fewer_customers
    )
    checks.check_holds(unchecked.pop("holds"), masters.get("products"), tables["arrivals"])
    checks.check_traffic(unchecked.pop("traffic"))
    readable = {name: tables[name] for name in ("trucks",) if not raw.faults[name]}
    checks.check_pins(unchecked.pop("pins"), masters | readable, pack_kg)
    del unchecked["products"]
    own_checks = {"contracts": checks.check_contracts, "closures": checks.check_closures}
    for name, table in unchecked.items():
        check = own_checks.get(name, checks.check_plain_table)
        check(table, masters, () if name in raw.replaced else raw.replaced)
    if not raw.faults["orders"]:
        for table in tables["contracts"], customers:
            checks.drop_faults_of_customers_without_orders(table, customers, orders)


def _not_answered(file: str) -> Phrase:
    return Phrase(
        "{file} was dropped at the desk but is not read, as nobody has said whether it replaces a file. "
        "Answer on the day's Files page, or on the Site page for a master table.",
        file=file,
    )


def _all_for_other_dates(orders: Table) -> list[Fault]:
    problem = Phrase(
        "Every order is for another date. Move the file to that day's inbox, or correct the dates."
    )
    elsewhere = [omission.file for omission in orders.omissions if omission.what == Omitted.OTHER_DATE]
    return [Fault(file, problem) for file in elsewhere if orders.values.empty]


def _check_day(kept: dict[str, pd.DataFrame], ordering: pd.DataFrame, raw: RawDay) -> list[Fault]:
    if len(ordering) > CUSTOMERS_A_DAY:
        problem = Phrase(
            "Too many customers have orders: {count}, and the limit is {most} a day. Split them between "
            "sites.",
            count=len(ordering),
            most=CUSTOMERS_A_DAY,
        )
        return [Fault(raw.tables["orders"][0].file, problem)]
    return check_estimates(ordering, kept["trucks"], kept["travel"], raw.settings)


def _customers_with_orders(kept: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return kept["customers"][kept["customers"]["customer_id"].isin(kept["orders"]["customer_id"].unique())]


def kept_rows(table: Table, tables: dict[str, Table]) -> pd.DataFrame:
    """Return the good rows, sorted so that neither row order nor file names change a plan."""
    rows = table.values.drop(index=list(table.row_faults)) if table.row_faults else table.values
    if table.name == "travel":
        places = [*tables["customers"].values["customer_id"], DOCK]
        rows = rows[rows["from_id"].isin(places) & rows["to_id"].isin(places)]
    elif table.name not in (*REQUIRED_TABLES, "holds"):
        for column in rows.columns.intersection(list(MASTER_OF)):
            rows = rows[rows[column].isin([*tables[MASTER_OF[column]].values[column], ""])]
    return rows.sort_values(list(INPUT_TABLES[table.name].unique or rows.columns))


def _bad_row_remarks(table: Table, language: str) -> Iterator[ExceptionRow]:
    """Yield one remark for each bad row, however many faults it has."""
    positions = sorted(table.row_faults)
    ids = table.values.filter(items=["customer_id", "product_id", "pallet_id"]).loc[positions].fillna("")
    outcome = Phrase("The row was left out of the plan.")
    for position, row in zip(positions, ids.to_dict("records"), strict=True):
        message = Joined(" ", [*(fault.line() for fault in table.row_faults[position].values()), outcome])
        columns = {str(name): value for name, value in row.items()}
        yield exception("bad_row", "invalid", message, language, **columns)
