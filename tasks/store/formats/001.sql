-- Format 1. `archive` holds every version of every plan; the views in `main` show the current ones.
-- There are no keys or indexes, because DuckDB cannot alter a table that has them.
-- In `archive`, times are minutes from 00:00 of plan_date, and `row` keeps each table's order.

CREATE SCHEMA archive;

CREATE TABLE archive.format AS SELECT 0 AS version;

CREATE TABLE archive.versions (
    plan_date DATE, version INTEGER, published_utc TIMESTAMP, product_version VARCHAR,
    status VARCHAR, breach_kg DOUBLE, leftover_kg DOUBLE,
    fixed_cost DOUBLE, travel_cost DOUBLE, early_cost DOUBLE, late_cost DOUBLE,
    under_cost DOUBLE, over_cost DOUBLE, leftover_cost DOUBLE, total_cost DOUBLE,
    method VARCHAR, seed BIGINT, iterations BIGINT, seconds DOUBLE, threads INTEGER,
    lower_bound DOUBLE, proven_optimal BOOLEAN,
    carry_over BOOLEAN, carried_from_date DATE, carried_from_version INTEGER,
    travel_id VARCHAR, settings VARCHAR, options VARCHAR, commitments VARCHAR
);

-- What each version was planned from. Versions with the same travel table share one copy of it.

CREATE TABLE archive.travel (
    travel_id VARCHAR, row INTEGER,
    from_id VARCHAR, to_id VARCHAR, minutes BIGINT, cost DOUBLE, km DOUBLE
);
CREATE TABLE archive.products (
    plan_date DATE, version INTEGER, row INTEGER,
    product_id VARCHAR, name VARCHAR, pack_kg DOUBLE
);
CREATE TABLE archive.customers (
    plan_date DATE, version INTEGER, row INTEGER,
    customer_id VARCHAR, name VARCHAR, address VARCHAR, lat DOUBLE, lon DOUBLE,
    earliest BIGINT, preferred BIGINT, preferred_until BIGINT, latest BIGINT,
    early_cost DOUBLE, late_cost DOUBLE, service_minutes BIGINT, max_truck_kg DOUBLE
);
CREATE TABLE archive.trucks (
    plan_date DATE, version INTEGER, row INTEGER,
    truck_id VARCHAR, capacity_kg DOUBLE, available_from BIGINT, fixed_cost DOUBLE, travel_cost_factor DOUBLE,
    available_until BIGINT, returns_to_dock BOOLEAN, max_trips BIGINT, max_minutes BIGINT
);
CREATE TABLE archive.contracts (
    plan_date DATE, version INTEGER, row INTEGER,
    customer_id VARCHAR, product_id VARCHAR, min_pct DOUBLE, low_pct DOUBLE, high_pct DOUBLE, max_pct DOUBLE,
    under_cost DOUBLE, over_cost DOUBLE
);
CREATE TABLE archive.orders (
    plan_date DATE, version INTEGER, row INTEGER,
    customer_id VARCHAR, product_id VARCHAR, quantity DOUBLE, unit VARCHAR, order_id VARCHAR,
    min DOUBLE, low DOUBLE, high DOUBLE, max DOUBLE, under_cost DOUBLE, over_cost DOUBLE
);
CREATE TABLE archive.arrivals (
    plan_date DATE, version INTEGER, row INTEGER,
    pallet_id VARCHAR, product_id VARCHAR, quantity DOUBLE, unit VARCHAR, supplier VARCHAR, arrives_at BIGINT,
    lot VARCHAR, best_before DATE, temperature_c DOUBLE, net_kg DOUBLE
);
CREATE TABLE archive.remarks (
    plan_date DATE, version INTEGER, row INTEGER,
    kind VARCHAR, cause VARCHAR, customer_id VARCHAR, product_id VARCHAR, pallet_id VARCHAR,
    kg DOUBLE, message VARCHAR
);

-- What was planned.

CREATE TABLE archive.routes (
    plan_date DATE, version INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, departs_at BIGINT, ends_at BIGINT, stops BIGINT,
    load_kg DOUBLE, capacity_kg DOUBLE, fixed_cost DOUBLE, travel_cost DOUBLE
);
CREATE TABLE archive.stops (
    plan_date DATE, version INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, stop BIGINT, customer_id VARCHAR, customer_name VARCHAR,
    arrives_at BIGINT, delivers_at BIGINT, early_minutes BIGINT, late_minutes BIGINT,
    load_kg DOUBLE, time_cost DOUBLE
);
CREATE TABLE archive.dispatch (
    plan_date DATE, version INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, stop BIGINT, delivers_at BIGINT, customer_id VARCHAR, product_id VARCHAR,
    ordered_kg DOUBLE, delivered_kg DOUBLE, packs BIGINT, quantity_cost DOUBLE, reason VARCHAR
);
CREATE TABLE archive.loads (
    plan_date DATE, version INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, customer_id VARCHAR, product_id VARCHAR, pallet_id VARCHAR, lot VARCHAR,
    kg DOUBLE, packs BIGINT
);
CREATE TABLE archive.balance (
    plan_date DATE, version INTEGER, row INTEGER,
    product_id VARCHAR, received_kg DOUBLE, held_kg DOUBLE, ordered_kg DOUBLE, surplus_kg DOUBLE,
    shortage_kg DOUBLE, delivered_kg DOUBLE, leftover_kg DOUBLE
);
CREATE TABLE archive.leftover (
    plan_date DATE, version INTEGER, row INTEGER,
    pallet_id VARCHAR, product_id VARCHAR, quantity DOUBLE, unit VARCHAR, supplier VARCHAR, arrives_at BIGINT,
    lot VARCHAR, best_before DATE, temperature_c DOUBLE, net_kg DOUBLE
);
CREATE TABLE archive.exceptions (
    plan_date DATE, version INTEGER, row INTEGER,
    kind VARCHAR, cause VARCHAR, customer_id VARCHAR, product_id VARCHAR, pallet_id VARCHAR,
    kg DOUBLE, message VARCHAR
);

-- Each day's current version, with times as in the CSV files.

CREATE VIEW archive.latest AS
SELECT plan_date, max(version) AS version FROM archive.versions GROUP BY plan_date;

-- A plan is stale if it carried over from anything but the previous day's current version, or from a
-- stale plan. Each plan that carries nothing over starts a new chain.
CREATE VIEW plans AS
SELECT
    * EXCLUDE (carry_over, travel_id, settings, options, commitments, chain, outdated),
    bool_or(outdated) OVER (PARTITION BY chain ORDER BY plan_date) AS stale
FROM (
    SELECT
        *,
        sum((NOT carry_over)::INTEGER) OVER (ORDER BY plan_date) AS chain,
        carry_over AND (
            carried_from_date IS DISTINCT FROM lag(plan_date) OVER (ORDER BY plan_date)
            OR carried_from_version IS DISTINCT FROM lag(version) OVER (ORDER BY plan_date)
        ) AS outdated
    FROM archive.versions SEMI JOIN archive.latest USING (plan_date, version)
)
ORDER BY plan_date;

CREATE VIEW routes AS
SELECT * EXCLUDE (row) REPLACE (
    printf('%02d:%02d', departs_at // 60, departs_at % 60) AS departs_at,
    printf('%02d:%02d', ends_at // 60, ends_at % 60) AS ends_at
) FROM archive.routes SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW stops AS
SELECT * EXCLUDE (row) REPLACE (
    printf('%02d:%02d', arrives_at // 60, arrives_at % 60) AS arrives_at,
    printf('%02d:%02d', delivers_at // 60, delivers_at % 60) AS delivers_at
) FROM archive.stops SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW dispatch AS
SELECT * EXCLUDE (row) REPLACE (printf('%02d:%02d', delivers_at // 60, delivers_at % 60) AS delivers_at)
FROM archive.dispatch SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW loads AS
SELECT * EXCLUDE (row) FROM archive.loads SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW balance AS
SELECT * EXCLUDE (row) FROM archive.balance SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW leftover AS
SELECT * EXCLUDE (row) FROM archive.leftover SEMI JOIN archive.latest USING (plan_date, version);

CREATE VIEW exceptions AS
SELECT * EXCLUDE (row) FROM archive.exceptions SEMI JOIN archive.latest USING (plan_date, version);
