"""Parse each table, check it, and gather the faults."""

import datetime as dt
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import pandas as pd

from schemas.columns import frame
from schemas.day import DOCK, Day
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.outputs import EXCEPTIONS
from schemas.settings import Settings
from schemas.site import Site
from tasks.faults import Fault, refusal
from tasks.ingest import RawDay, read_tables, table_files
from tasks.language import Phrase
from tasks.limits import CUSTOMERS_A_DAY
from tasks.settings import load_settings
from tasks.validate.checks import tables as checks
from tasks.validate.checks.order import idle_preferences
from tasks.validate.checks.places import check_estimates
from tasks.validate.parsing.assemble import assemble
from tasks.validate.parsing.legs import assemble_travel
from tasks.validate.table import Table


@dataclass(frozen=True)
class Master:
    """The places of a site, whatever the day."""

    settings: Settings
    customers: pd.DataFrame
    travel: pd.DataFrame


def validate(raw: RawDay, *, skip_bad_rows: bool = False) -> Day:
    """Raises InputRefused with every fault. `skip_bad_rows` sets bad order and arrival rows aside."""
    tables = {
        name: assemble(name, raw.tables[name], raw.settings, raw.date)
        for name in INPUT_TABLES
        if name != "travel"
    }
    tables["travel"] = assemble_travel(raw.tables["travel"], raw.settings)
    notes = raw.notes + _check(tables, raw)

    faults = [fault for unread in raw.faults.values() for fault in unread]
    for name, table in tables.items():
        skipped = skip_bad_rows and name in DAILY_TABLES and table.can_skip_rows
        faults += table.file_faults if skipped else table.faults
    kept = {name: _kept_rows(table, tables) for name, table in tables.items()}
    if not raw.faults["travel"] and not tables["travel"].faults:
        faults += _check_day(kept, raw)
    if faults:
        raise refusal(faults)

    language = raw.settings.dock.language
    remarks = [row for name in DAILY_TABLES for row in _set_aside(tables[name], language)]
    notes += idle_preferences(_ordering(kept))
    remarks += [{"kind": "note", "cause": "input", "message": note.render(language)} for note in notes]
    return Day(
        raw.date,
        raw.settings,
        **{name: rows.reset_index(drop=True) for name, rows in kept.items()},
        remarks=frame(EXCEPTIONS, remarks),
        carried_from=None,
        origins={
            name: tables[name].origins.loc[rows.index].reset_index(drop=True) for name, rows in kept.items()
        },
    )


def read_master(site: Site) -> Master:
    """Customers and travel from master/ alone. Legs are kept even where an end is not a customer."""
    settings, files = load_settings(site), table_files(site, None)
    texts, unread = read_tables(
        site, dt.date.min, {name: files[name] for name in ("customers", "travel")}, settings
    )
    customers = assemble("customers", texts["customers"], settings, dt.date.min)
    travel = assemble_travel(texts["travel"], settings)
    checks.check_customers(customers, settings)
    checks.check_travel(travel, customers, excuse_unknown=True)
    if faults := [*unread["customers"], *unread["travel"], *customers.faults, *travel.faults]:
        raise refusal(faults)
    return Master(settings, customers.values.sort_values("customer_id", ignore_index=True), travel.values)


def _check(tables: dict[str, Table], raw: RawDay) -> list[Phrase]:
    checks.check_products(tables["products"])
    checks.check_customers(tables["customers"], raw.settings)
    checks.check_trucks(tables["trucks"])
    masters = {name: tables[name] for name in ("customers", "products") if not raw.faults[name]}
    checks.check_contracts(tables["contracts"], masters, () if "contracts" in raw.replaced else raw.replaced)
    checks.check_orders(tables["orders"], masters)
    checks.check_arrivals(tables["arrivals"], masters)
    fewer_customers = "customers" in raw.replaced and "travel" not in raw.replaced
    return checks.check_travel(tables["travel"], masters.get("customers"), excuse_unknown=fewer_customers)


def _check_day(kept: dict[str, pd.DataFrame], raw: RawDay) -> list[Fault]:
    ordering = _ordering(kept)
    if len(ordering) > CUSTOMERS_A_DAY:
        problem = (
            f"Too many customers have orders: {len(ordering):,}, and the limit is {CUSTOMERS_A_DAY:,} a day. "
            "Split them between sites."
        )
        return [Fault(raw.tables["orders"][0].file, problem)]
    return check_estimates(ordering, kept["trucks"], kept["travel"], raw.settings)


def _ordering(kept: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The customers who have orders."""
    return kept["customers"][kept["customers"]["customer_id"].isin(kept["orders"]["customer_id"].unique())]


def _kept_rows(table: Table, tables: dict[str, Table]) -> pd.DataFrame:
    """The good rows that the day can use, sorted so that neither row order nor file names change a plan."""
    rows = table.values.drop(index=list(table.row_faults)) if table.row_faults else table.values
    if table.name == "travel":
        places = [*tables["customers"].values["customer_id"], DOCK]
        rows = rows[rows["from_id"].isin(places) & rows["to_id"].isin(places)]
    elif table.name == "contracts":
        rows = rows[rows["customer_id"].isin(tables["customers"].values["customer_id"])]
        rows = rows[rows["product_id"].isin([*tables["products"].values["product_id"], ""])]
    return rows.sort_values(list(INPUT_TABLES[table.name].unique or rows.columns))


def _set_aside(table: Table, language: str) -> Iterator[dict[Hashable, str]]:
    """One remark for each bad row, however many faults it has."""
    positions = sorted(table.row_faults)
    ids = table.values.filter(items=["customer_id", "product_id", "pallet_id"]).loc[positions].fillna("")
    outcome = Phrase("The row was left out of the plan.").render(language)
    for position, row in zip(positions, ids.to_dict("records"), strict=True):
        faults = " ".join(fault.render(language) for fault in table.row_faults[position].values())
        yield row | {"kind": "bad_row", "cause": "invalid", "message": f"{faults} {outcome}"}
