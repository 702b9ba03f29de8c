-- Format 3. A plan's sentences are stored as key and values beside their text, in columns that follow
-- from the schemas: exceptions.message_phrase, remarks.message_phrase and dispatch.reason_phrase.

-- What happened. Each date's last record is in force. It holds only what was recorded, and the views lay
-- that over the current version. The columns here are those that the views need.

CREATE TABLE archive.records (
    plan_date DATE, record INTEGER, version INTEGER, closed BOOLEAN, recorded_utc TIMESTAMP,
    product_version VARCHAR, stock_changes VARCHAR
);
CREATE TABLE archive.recorded_picks (
    plan_date DATE, record INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, customer_id VARCHAR, product_id VARCHAR, pallet_id VARCHAR, lot VARCHAR,
    supplier VARCHAR, best_before DATE, planned_kg DOUBLE, received_kg DOUBLE, weighed_kg DOUBLE,
    returned_kg DOUBLE, lost_kg DOUBLE, missing_kg DOUBLE, extra_kg DOUBLE, reason VARCHAR
);
CREATE TABLE archive.recorded_stops (
    plan_date DATE, record INTEGER, row INTEGER,
    truck_id VARCHAR, trip BIGINT, customer_id VARCHAR, made BOOLEAN, arrived_at BIGINT,
    early_minutes BIGINT, late_minutes BIGINT, early_cost DOUBLE, late_cost DOUBLE, cash DOUBLE, reason VARCHAR
);
CREATE TABLE archive.recorded_lines (
    plan_date DATE, record INTEGER, row INTEGER,
    customer_id VARCHAR, product_id VARCHAR, owed BOOLEAN,
    low_kg DOUBLE, high_kg DOUBLE, under_cost DOUBLE, over_cost DOUBLE
);
ALTER TABLE archive.versions ADD COLUMN carried_changes VARCHAR;

CREATE VIEW archive.latest_records AS
FROM archive.records QUALIFY record = max(record) OVER (PARTITION BY plan_date);

-- One row for each planned day. `record` is NULL if nothing is recorded.
CREATE VIEW archive.actual_days AS
SELECT plan_date, v.version, coalesce(r.closed, false) AS closed, r.record, r.recorded_utc
FROM archive.latest v LEFT JOIN archive.latest_records r USING (plan_date);

-- One row for each pick. What happened to it is NULL until it is recorded.
CREATE VIEW archive.deliveries AS
WITH recorded AS (
    SELECT * EXCLUDE (record, row)
    FROM archive.recorded_picks SEMI JOIN archive.latest_records USING (plan_date, record)
), planned AS (
    FROM archive.loads SEMI JOIN archive.latest USING (plan_date, version)
), picks AS (
    FROM recorded
    UNION ALL BY NAME
    SELECT
        plan_date, truck_id, trip, customer_id, product_id, pallet_id, lot, supplier, best_before,
        kg AS planned_kg
    FROM planned p ANTI JOIN recorded r
        ON p.plan_date = r.plan_date AND p.truck_id = r.truck_id AND p.trip = r.trip
        AND p.customer_id = r.customer_id AND p.product_id = r.product_id AND p.pallet_id = r.pallet_id
        AND p.lot IS NOT DISTINCT FROM r.lot AND p.supplier IS NOT DISTINCT FROM r.supplier
)
SELECT
    plan_date, customer_id, product_id, pallet_id, lot, planned_kg, received_kg, weighed_kg,
    returned_kg, lost_kg, missing_kg, extra_kg, truck_id, trip, supplier, best_before, reason, version, closed
FROM picks JOIN archive.actual_days USING (plan_date);

-- One row for each stop. `made` is NULL until it is recorded. Times are minutes here, and text in `main`.
CREATE VIEW archive.actual_stops AS
SELECT
    plan_date, truck_id, trip, p.stop, customer_id, p.delivers_at, r.made, r.arrived_at,
    r.arrived_at - p.delivers_at AS delay_minutes, r.early_minutes, r.late_minutes, r.early_cost, r.late_cost,
    r.cash, r.reason, d.version, d.closed
FROM (FROM archive.stops SEMI JOIN archive.latest USING (plan_date, version)) p
FULL JOIN (FROM archive.recorded_stops SEMI JOIN archive.latest_records USING (plan_date, record)) r
    USING (plan_date, truck_id, trip, customer_id)
JOIN archive.actual_days d USING (plan_date);

-- One row for each customer and product, ordered or received. `received_kg` is NULL until some of the line is
-- recorded, and then counts its other picks as planned. `weighed_kg` counts unweighed picks as received.
CREATE VIEW archive.actual_lines AS
WITH picked AS (
    SELECT
        plan_date, customer_id, product_id, count(received_kg) > 0 AS is_recorded,
        sum(coalesce(received_kg, planned_kg)) AS kg,
        CASE WHEN count(weighed_kg) > 0 THEN sum(coalesce(weighed_kg, received_kg, planned_kg)) END AS weighed
    FROM archive.deliveries GROUP BY ALL
)
SELECT
    plan_date, customer_id, product_id,
    coalesce(p.ordered_kg, 0) AS ordered_kg,
    coalesce(p.delivered_kg, 0) AS planned_kg,
    CASE WHEN d.closed OR is_recorded OR (kg IS NULL AND r.owed IS NOT NULL)
        THEN round(coalesce(kg, 0), 3) END AS received_kg,
    round(weighed, 3) AS weighed_kg,
    CASE WHEN r.owed THEN round(greatest(p.ordered_kg - coalesce(kg, 0), 0), 3) ELSE 0 END AS owed_kg,
    round(r.under_cost * greatest(r.low_kg - coalesce(kg, 0), 0), 2) AS under_cost,
    round(r.over_cost * greatest(coalesce(kg, 0) - r.high_kg, 0), 2) AS over_cost,
    d.version, d.closed
FROM (FROM archive.dispatch SEMI JOIN archive.latest USING (plan_date, version)) p
FULL JOIN picked USING (plan_date, customer_id, product_id)
LEFT JOIN (FROM archive.recorded_lines SEMI JOIN archive.latest_records USING (plan_date, record)) r
    USING (plan_date, customer_id, product_id)
JOIN archive.actual_days d USING (plan_date);

-- Someone's own table of such a name stays as it is.
CREATE VIEW IF NOT EXISTS deliveries AS FROM archive.deliveries;
CREATE VIEW IF NOT EXISTS actual_days AS FROM archive.actual_days;
CREATE VIEW IF NOT EXISTS actual_lines AS FROM archive.actual_lines;
CREATE VIEW IF NOT EXISTS actual_stops AS
SELECT * REPLACE (
    printf('%02d:%02d', delivers_at // 60, delivers_at % 60) AS delivers_at,
    printf('%02d:%02d', arrived_at // 60, arrived_at % 60) AS arrived_at
) FROM archive.actual_stops;

-- As in format 2. A plan is also outdated if the day before has since been recorded with other returns.
CREATE OR REPLACE VIEW plans AS
SELECT
    * EXCLUDE (
        carry_over, travel_id, settings, options, commitments, chain, outdated,
        hours_cost, change_cost, from_draft, restored_from, carried_changes, stock_changes
    ),
    bool_or(outdated) OVER (PARTITION BY chain ORDER BY plan_date) AS stale,
    hours_cost,
    change_cost,
    from_draft,
    restored_from
FROM (
    SELECT
        *,
        sum((NOT carry_over)::INTEGER) OVER (ORDER BY plan_date) AS chain,
        carry_over AND (
            carried_from_date IS DISTINCT FROM lag(plan_date) OVER (ORDER BY plan_date)
            OR carried_from_version IS DISTINCT FROM lag(version) OVER (ORDER BY plan_date)
            OR carried_changes IS DISTINCT FROM lag(stock_changes) OVER (ORDER BY plan_date)
        ) AS outdated
    FROM archive.versions SEMI JOIN archive.latest USING (plan_date, version)
    LEFT JOIN (SELECT plan_date, stock_changes FROM archive.latest_records) USING (plan_date)
)
ORDER BY plan_date;
