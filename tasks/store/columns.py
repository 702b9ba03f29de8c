"""The database's tables and views, as the schemas define them."""

import duckdb
import pandera.pandas as pa

from schemas.actuals import ACTUALS_TABLES
from schemas.amendments import AMENDMENTS
from schemas.columns import columns_of_kind, default_of, kind_of
from schemas.inputs import INPUT_TABLES
from schemas.other_days import TAKEN_TABLES
from schemas.outputs import EXCEPTIONS, OUTPUT_TABLES, PLAN_TABLES

SCHEMAS = INPUT_TABLES | TAKEN_TABLES | PLAN_TABLES | {"remarks": EXCEPTIONS, "amendments": AMENDMENTS}
SCHEMAS |= ACTUALS_TABLES

_SQL_TYPES = {"float64": "DOUBLE", "Int64": "BIGINT", "bool": "BOOLEAN", "boolean": "BOOLEAN"}


def add_missing_columns(db: duckdb.DuckDBPyConnection) -> None:
    """Add the tables and columns that the schemas have and the database lacks, and renew their views.

    Earlier versions get a new column's default, which is how they were planned.
    """
    present = set(
        db.execute(
            "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'archive'"
        ).fetchall()
    )
    for table, schema in SCHEMAS.items():
        if missing := [name for name in schema.columns if (table, name) not in present]:
            owner = "record" if table in ACTUALS_TABLES else "version"
            db.execute(
                f"CREATE TABLE IF NOT EXISTS archive.{table} (plan_date DATE, {owner} INTEGER, row INTEGER)"
            )
            for name in missing:
                db.execute(
                    f'ALTER TABLE archive.{table} ADD COLUMN "{name}" {_declaration(schema.columns[name])}'
                )
            if table in OUTPUT_TABLES:
                db.execute(_current_view(OUTPUT_TABLES[table]))


def _declaration(column: pa.Column) -> str:
    sql_type = "DATE" if kind_of(column) == "date" else _SQL_TYPES.get(str(column.dtype), "VARCHAR")
    default = default_of(column)
    return sql_type if default in (None, "") else f"{sql_type} DEFAULT {default!r}"


def _current_view(schema: pa.DataFrameSchema) -> str:
    """Write the SQL for a view of each day's current version, with times as in the CSV files."""
    times = columns_of_kind(schema, "clock")
    columns = ", ".join(
        f"printf('%02d:%02d', {name} // 60, {name} % 60) AS {name}" if name in times else f'"{name}"'
        for name in schema.columns
    )
    return (
        f"CREATE OR REPLACE VIEW {schema.name} AS SELECT plan_date, version, {columns} "
        f"FROM archive.{schema.name} SEMI JOIN archive.latest USING (plan_date, version)"
    )
