"""Records in and out of the database's `archive` schema."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from tasks.store.database import Connection, stored_format
from tasks.store.record import Header, Key, Record

if TYPE_CHECKING:
    import pyarrow as pa


def keys(db: Connection) -> set[Key]:
    """List the versions that the database holds."""
    if not stored_format(db):
        return set()
    return {Key(*row) for row in db.execute("SELECT plan_date, version FROM archive.versions").fetchall()}


def publication_times(db: Connection) -> dict[Key, str]:
    rows = db.execute("SELECT plan_date, version, published_utc::VARCHAR FROM archive.versions").fetchall()
    return {Key(date, number): published for date, number, published in rows}


def has_travel(db: Connection, travel_id: str) -> bool:
    return bool(db.execute("FROM archive.versions WHERE travel_id = ? LIMIT 1", [travel_id]).fetchall())


def insert(db: Connection, record: Record) -> None:
    """Add a version, whole or not at all."""
    header = record.header
    db.begin()
    if not has_travel(db, header["travel_id"]):
        append(db, "travel", record.tables["travel"], {"travel_id": header["travel_id"]})
    for name in record.tables.keys() - {"travel"}:
        append(db, name, record.tables[name], {"plan_date": record.key.date, "version": record.key.number})
    insert_header(db, "versions", header)
    db.commit()


def insert_header(db: Connection, table: str, header: Header) -> None:
    columns, slots = ", ".join(f'"{name}"' for name in header), ", ".join("?" * len(header))
    db.execute(f"INSERT INTO archive.{table} ({columns}) VALUES ({slots})", list(header.values()))


def read_header(db: Connection, key: Key) -> Header:
    """Read a version's row of `archive.versions`."""
    rows = db.execute("SELECT to_json(v) FROM archive.versions v WHERE plan_date = ? AND version = ?", key)
    return dict(json.loads(rows.fetchall()[0][0]))


def read(db: Connection, key: Key, *, travel: bool = True) -> Record:
    header = read_header(db, key)
    tables = {
        name: select(db, name, {"plan_date": key.date, "version": key.number}) for name in own_tables(db)
    }
    if travel:
        tables["travel"] = select(db, "travel", {"travel_id": header["travel_id"]})
    return Record(header, tables)


def read_everything(db: Connection) -> None:
    """Read every table to find damage: DuckDB checks a block's checksum only when it reads it."""
    for name in ("versions", "travel", "records", *own_tables(db), *own_tables(db, "record")):
        db.execute(f"SELECT max(hash(COLUMNS(*))) FROM archive.{name}").fetchall()


def own_tables(db: Connection, owner: str = "version") -> list[str]:
    """Name the tables of which each version, or each record of actuals, has its own rows."""
    sql = """
        SELECT table_name FROM duckdb_columns() WHERE schema_name = 'archive'
        GROUP BY ALL HAVING ['plan_date', ?, 'row'] <@ list(column_name) ORDER BY ALL
    """
    return [name for (name,) in db.execute(sql, [owner]).fetchall() if name.isidentifier()]


def append(db: Connection, name: str, table: pa.Table, owner: dict[str, object]) -> None:
    if not table.num_rows:
        return
    db.register("incoming", table)
    labels = ", ".join(f"${column} AS {column}" for column in owner)
    db.execute(
        f"INSERT INTO archive.{name} BY NAME SELECT {labels}, row_number() OVER () AS row, * FROM incoming",
        owner,
    )
    db.unregister("incoming")


def select(db: Connection, name: str, owner: dict[str, object]) -> pa.Table:
    owned = " AND ".join(f"{column} = ${column}" for column in owner)
    sql = f"SELECT * EXCLUDE ({', '.join(owner)}, row) FROM archive.{name} WHERE {owned} ORDER BY row"
    return db.sql(sql, params=owner).to_arrow_table()
