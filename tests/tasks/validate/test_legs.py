from tasks.ingest import ingest
from tasks.validate import validate
from tests.files import refused_day, xlsx
from tests.sites import DATE, read_day, write_site

MINUTES = ",DOCK,C1,C2\nDOCK,-,10,20.2\nC1,11,-,\nC2,21,5,-"


def legs(day):
    return {(leg.from_id, leg.to_id): (leg.minutes, leg.cost) for leg in day.travel.itertuples()}


def test_blank_legs_are_absent_and_minutes_are_rounded_up(tmp_path):
    travel = "from_id,to_id,minutes,cost\ndock,c1,9.1,5\nDOCK,C2,,\nC1,C1,0,0\nC1,C2,,7"
    assert legs(read_day(tmp_path, travel=travel)) == {("DOCK", "C1"): (10, 5)}


def test_a_lone_matrix_is_minutes_priced_by_the_settings(tmp_path):
    day = read_day(tmp_path, travel=MINUTES, settings={"travel": {"cost_per_km": 4, "speed_kmh": 30}})
    assert legs(day) == {
        ("DOCK", "C1"): (10, 20),
        ("DOCK", "C2"): (21, 42),
        ("C1", "DOCK"): (11, 22),
        ("C2", "DOCK"): (21, 42),
        ("C2", "C1"): (5, 10),
    }


def test_matrices_of_minutes_and_costs_in_one_workbook(tmp_path):
    site = write_site(tmp_path, travel=None)
    minutes = [["Thời gian"], ["", "DOCK", "C1"], ["DOCK", 0, 10], ["C1", 11, 0]]
    costs = [["", "c1", "Dock"], ["c1", 0, 70], ["Dock", 60, 0]]
    (site.master / "travel.xlsx").write_bytes(xlsx(Cost=costs, Sheet2=minutes))
    assert legs(validate(ingest(site, DATE))) == {("DOCK", "C1"): (10, 60), ("C1", "DOCK"): (11, 70)}


def test_a_matrix_of_km_prices_the_legs(tmp_path):
    day = read_day(tmp_path, travel=MINUTES, travel_km=",DOCK,C1\nDOCK,,2\nC1,3,")
    assert (legs(day)["DOCK", "C1"], legs(day)["C1", "DOCK"]) == ((10, 5000), (11, 7500))


def test_matrices_that_leave_something_out(tmp_path):
    no_price = {"travel": {"cost_per_km": None}}
    assert "minutes but no costs" in refused_day(tmp_path, travel=MINUTES, settings=no_price)
    assert "needs a matrix of minutes" in refused_day(tmp_path, travel="km" + MINUTES)
    assert "'C2' needs both a row and a column" in refused_day(tmp_path, travel=MINUTES.rpartition("\n")[0])
    assert "has no cost" in refused_day(tmp_path, travel=MINUTES, travel_cost=",DOCK,C1\nDOCK,,2\nC1,3,")
