-- One version of the tiny site, as format 1 stored it.

UPDATE archive.format SET version = 1;
INSERT INTO archive.arrivals VALUES
    ('2027-01-04', 1, 1, 'P1', 'SHRIMP', 20.0, 'pack', 'Tôm Cà Mau', 180, 'L1', '2027-03-01', -20.0, NULL),
    ('2027-01-04', 1, 2, 'P2', 'SHRIMP', 10.0, 'pack', 'Tôm Cà Mau', 210, 'L2', '2027-06-01', -19.0, NULL),
    ('2027-01-04', 1, 3, 'P3', 'FISH', 200.0, 'kg', 'Cá An Giang', 240, 'L3', '2027-05-01', -21.0, NULL);
INSERT INTO archive.balance VALUES
    ('2027-01-04', 1, 1, 'FISH', 200.0, 0.0, 200.0, 0.0, 0.0, 200.0, 0.0),
    ('2027-01-04', 1, 2, 'SHRIMP', 300.0, 0.0, 300.0, 0.0, 0.0, 300.0, 0.0);
INSERT INTO archive.contracts VALUES
    ('2027-01-04', 1, 1, 'C1', NULL, 90.0, NULL, NULL, NULL, NULL, NULL);
INSERT INTO archive.customers VALUES
    ('2027-01-04', 1, 1, 'C1', 'Nhà hàng Biển Đông', 'Quận 8', 10.7, 106.64, 300, 360, 360, 540, 100.0, 200.0, 10, NULL),
    ('2027-01-04', 1, 2, 'C2', 'Siêu thị Phú Mỹ', 'Quận 7', 10.7, 106.67, 300, 380, 380, 540, 100.0, 200.0, 10, NULL),
    ('2027-01-04', 1, 3, 'C3', 'Quán Ốc Đêm', 'Bình Chánh', 10.7, 106.58, 300, 360, 360, 540, 100.0, 200.0, 10, NULL),
    ('2027-01-04', 1, 4, 'C4', 'Bếp ăn Tân Túc', 'Bình Chánh', 10.7, 106.55, 300, 380, 380, 540, 100.0, 200.0, 10, NULL);
INSERT INTO archive.dispatch VALUES
    ('2027-01-04', 1, 1, 'T1', 1, 1, 360, 'C1', 'FISH', 50.0, 50.0, NULL, 0.0, NULL),
    ('2027-01-04', 1, 2, 'T1', 1, 1, 360, 'C1', 'SHRIMP', 100.0, 100.0, NULL, 0.0, NULL),
    ('2027-01-04', 1, 3, 'T1', 1, 2, 383, 'C2', 'SHRIMP', 150.0, 150.0, NULL, 0.0, NULL),
    ('2027-01-04', 1, 4, 'T2', 1, 1, 360, 'C3', 'FISH', 120.0, 120.0, NULL, 0.0, NULL),
    ('2027-01-04', 1, 5, 'T2', 1, 2, 383, 'C4', 'FISH', 30.0, 30.0, NULL, 0.0, NULL),
    ('2027-01-04', 1, 6, 'T2', 1, 2, 383, 'C4', 'SHRIMP', 50.0, 50.0, NULL, 0.0, NULL);
INSERT INTO archive.exceptions VALUES
    ('2027-01-04', 1, 1, 'note', 'sample', NULL, NULL, NULL, NULL, 'Một ghi chú');
INSERT INTO archive.leftover VALUES
    ('2027-01-04', 1, 1, 'P9', 'FISH', 2.5, 'kg', NULL, NULL, NULL, '2027-02-01', NULL, NULL);
INSERT INTO archive.loads VALUES
    ('2027-01-04', 1, 1, 'T1', 1, 'C2', 'SHRIMP', 'P1', 'L1', 100.0, NULL),
    ('2027-01-04', 1, 2, 'T1', 1, 'C2', 'SHRIMP', 'P2', 'L2', 50.0, NULL),
    ('2027-01-04', 1, 3, 'T1', 1, 'C1', 'FISH', 'P3', 'L3', 50.0, NULL),
    ('2027-01-04', 1, 4, 'T1', 1, 'C1', 'SHRIMP', 'P1', 'L1', 100.0, NULL),
    ('2027-01-04', 1, 5, 'T2', 1, 'C4', 'FISH', 'P3', 'L3', 30.0, NULL),
    ('2027-01-04', 1, 6, 'T2', 1, 'C4', 'SHRIMP', 'P2', 'L2', 50.0, NULL),
    ('2027-01-04', 1, 7, 'T2', 1, 'C3', 'FISH', 'P3', 'L3', 120.0, NULL);
INSERT INTO archive.orders VALUES
    ('2027-01-04', 1, 1, 'C1', 'FISH', 50.0, 'kg', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    ('2027-01-04', 1, 2, 'C1', 'SHRIMP', 10.0, 'pack', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    ('2027-01-04', 1, 3, 'C2', 'SHRIMP', 15.0, 'pack', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    ('2027-01-04', 1, 4, 'C3', 'FISH', 120.0, 'kg', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    ('2027-01-04', 1, 5, 'C4', 'FISH', 30.0, 'kg', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    ('2027-01-04', 1, 6, 'C4', 'SHRIMP', 5.0, 'pack', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO archive.products VALUES
    ('2027-01-04', 1, 1, 'FISH', 'Cá basa', NULL),
    ('2027-01-04', 1, 2, 'SHRIMP', 'Tôm sú', 10.0);
INSERT INTO archive.remarks VALUES
    ('2027-01-04', 1, 1, 'note', 'sample', NULL, NULL, NULL, NULL, 'Một ghi chú');
INSERT INTO archive.routes VALUES
    ('2027-01-04', 1, 1, 'T1', 1, 350, 383, 2, 300.0, 350.0, 100000.0, 20000.0),
    ('2027-01-04', 1, 2, 'T2', 1, 350, 383, 2, 200.0, 250.0, 80000.0, 20000.0);
INSERT INTO archive.stops VALUES
    ('2027-01-04', 1, 1, 'T1', 1, 1, 'C1', 'Nhà hàng Biển Đông', 360, 360, 0, 0, 150.0, 0.0),
    ('2027-01-04', 1, 2, 'T1', 1, 2, 'C2', 'Siêu thị Phú Mỹ', 383, 383, 0, 3, 150.0, 600.0),
    ('2027-01-04', 1, 3, 'T2', 1, 1, 'C3', 'Quán Ốc Đêm', 360, 360, 0, 0, 120.0, 0.0),
    ('2027-01-04', 1, 4, 'T2', 1, 2, 'C4', 'Bếp ăn Tân Túc', 383, 383, 0, 3, 80.0, 600.0);
INSERT INTO archive.travel VALUES
    ('38612f1252c015b00aef91f708cfce77', 1, 'C1', 'C2', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 2, 'C1', 'C3', 20, 20000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 3, 'C1', 'C4', 30, 30000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 4, 'C1', 'DOCK', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 5, 'C2', 'C1', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 6, 'C2', 'C3', 30, 30000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 7, 'C2', 'C4', 40, 40000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 8, 'C2', 'DOCK', 20, 20000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 9, 'C3', 'C1', 20, 20000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 10, 'C3', 'C2', 30, 30000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 11, 'C3', 'C4', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 12, 'C3', 'DOCK', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 13, 'C4', 'C1', 30, 30000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 14, 'C4', 'C2', 40, 40000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 15, 'C4', 'C3', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 16, 'C4', 'DOCK', 20, 20000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 17, 'DOCK', 'C1', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 18, 'DOCK', 'C2', 20, 20000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 19, 'DOCK', 'C3', 10, 10000.0, NULL),
    ('38612f1252c015b00aef91f708cfce77', 20, 'DOCK', 'C4', 20, 20000.0, NULL);
INSERT INTO archive.trucks VALUES
    ('2027-01-04', 1, 1, 'T1', 350.0, 300, 100000.0, 1.0, 2880, false, 1, NULL),
    ('2027-01-04', 1, 2, 'T2', 250.0, 300, 80000.0, 1.0, 2880, false, 1, NULL);
INSERT INTO archive.versions VALUES
    ('2027-01-04', 1, '2026-12-20 06:44:01', '0.1.0', 'ok', 0.0, 0.0, 180000.0, 40000.0, 0.0, 1200.0, 0.0, 0.0, NULL, 221200.0, 'anneal', 3, 1000, 0.25, 1, NULL, NULL, false, NULL, NULL, '38612f1252c015b00aef91f708cfce77', '{"dock": {"name": "Kho Bình Điền", "timezone": "Asia/Ho_Chi_Minh", "lat": 10.7, "lon": 106.61, "currency": "VND", "language": "en", "handling_minutes": 0, "reload_minutes": 0, "max_temperature_c": -15.0, "evening_from": 1080, "carry_over": false}, "travel": {"cost_per_km": 2500.0, "speed_kmh": 25.0, "detour_factor": 1.3}, "terms": {"min_pct": null, "low_pct": null, "high_pct": null, "max_pct": null, "under_cost": 15000.0, "over_cost": 6000.0, "round_to_packs": false, "leftover_cost": null}, "reading": {"decimal_mark": null, "date_order": "day-first", "ignore_columns": []}, "columns": {}, "replan": {"move_cost": null}}', '{"method": "anneal", "seconds": null, "iterations": null, "seed": 3, "threads": null, "skip_bad_rows": false}', '{"now": 400, "pinned_trips": [["T1", 1]], "without_trucks": {"T2": 390}}');
