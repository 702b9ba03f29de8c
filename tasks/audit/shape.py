"""Check that the plan's tables fit their schemas, and name only things that exist."""

from collections.abc import Iterator

import pandas as pd
from pandera.errors import SchemaErrors

from schemas.day import Day
from schemas.i18n import Joined, Phrase
from schemas.inputs import PALLET_KEY
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Plan
from tasks.audit.values import or_blank

TRIP = ["truck_id", "trip"]
LINE = ["customer_id", "product_id"]


def check_shape(day: Day, plan: Plan) -> Iterator[Phrase]:
    if plan.date != day.date:
        yield Phrase("the plan is for {stated}, not {date}", stated=plan.date, date=day.date)
    yield from list(_check_schemas(plan)) or _check_references(day, plan)


def _check_schemas(plan: Plan) -> Iterator[Phrase]:
    for name, schema in OUTPUT_TABLES.items():
        try:
            schema.validate(getattr(plan, name), lazy=True)
        except SchemaErrors as errors:
            cases = errors.failure_cases[["column", "check", "failure_case"]].astype(str).drop_duplicates()
            for column, check, value in cases.itertuples(index=False):
                yield Phrase(
                    "{table}: {column} {value} fails {check}",
                    table=name,
                    column=column,
                    value=value,
                    check=check,
                )


def _check_references(day: Day, plan: Plan) -> Iterator[Phrase]:
    tables = {name: getattr(plan, name) for name in OUTPUT_TABLES}
    tables |= {name: getattr(day, name) for name in ("trucks", "customers", "products", "orders", "arrivals")}
    for name, columns, other in (
        ("routes", ["truck_id"], "trucks"),
        ("routes", TRIP, "stops"),
        ("stops", TRIP, "routes"),
        ("stops", ["customer_id"], "customers"),
        ("dispatch", LINE, "orders"),
        ("orders", LINE, "dispatch"),
        ("loads", [*TRIP, "customer_id"], "stops"),
        ("loads", LINE, "dispatch"),
        ("loads", PALLET_KEY, "arrivals"),
        ("leftover", PALLET_KEY, "arrivals"),
        ("balance", ["product_id"], "products"),
        ("orders", ["product_id"], "balance"),
        ("arrivals", ["product_id"], "balance"),
    ):
        for key in sorted(_keys(tables[name], columns) - _keys(tables[other], columns)):
            named = Joined(
                ", ",
                (Joined(" ", [column, or_blank(value)]) for column, value in zip(columns, key, strict=True)),
            )
            yield Phrase("{table}: {named} is not in {other}", table=name, named=named, other=other)


def _keys(table: pd.DataFrame, columns: list[str]) -> set[tuple[str | int, ...]]:
    return set(zip(*(table[column].tolist() for column in columns), strict=True))
