-- Format 2. Its other new tables and columns follow from the schemas.

-- A pick names its supplier and best-before date. In format 1 the pallet, product and lot told them.
ALTER TABLE archive.loads ADD COLUMN supplier VARCHAR;
ALTER TABLE archive.loads ADD COLUMN best_before DATE;
UPDATE archive.loads p SET supplier = a.supplier, best_before = a.best_before
FROM archive.arrivals a
WHERE a.plan_date = p.plan_date AND a.version = p.version AND a.pallet_id = p.pallet_id
    AND a.product_id = p.product_id AND a.lot IS NOT DISTINCT FROM p.lot;

CREATE OR REPLACE VIEW loads AS
SELECT * EXCLUDE (row) FROM archive.loads SEMI JOIN archive.latest USING (plan_date, version);

ALTER TABLE archive.customers ALTER service_minutes TYPE DOUBLE;
ALTER TABLE archive.versions ADD COLUMN hours_cost DOUBLE;
ALTER TABLE archive.versions ADD COLUMN change_cost DOUBLE;
ALTER TABLE archive.versions ADD COLUMN from_draft VARCHAR;
ALTER TABLE archive.versions ADD COLUMN restored_from INTEGER;

-- As in format 1, with the new columns last.
CREATE OR REPLACE VIEW plans AS
SELECT
    * EXCLUDE (
        carry_over, travel_id, settings, options, commitments, chain, outdated,
        hours_cost, change_cost, from_draft, restored_from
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
        ) AS outdated
    FROM archive.versions SEMI JOIN archive.latest USING (plan_date, version)
)
ORDER BY plan_date;
