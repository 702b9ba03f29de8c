import pytest

from tests.crossdock.desk.support import csv_of, finished, text_of
from tests.sites import DATE, contents

pytestmark = pytest.mark.server


def simulate(client, files=None, **fields):
    answer = client.post("/simulation", data={"first": str(DATE), "last": str(DATE), **fields}, files=files)
    return finished(client, answer)


def test_another_fleet_and_price_are_shown_beside_the_site_which_stays_as_it_is(open_desk, site):
    client, before = open_desk(site), contents(site.root)
    assert client.get("/simulation/days.csv").status_code == 404
    fleet = {"files": ("xe mới.csv", csv_of("trucks", "80000", "30000").encode())}
    page = text_of(simulate(client, fleet, setting=["", "", "", "1000"]))
    assert "Money spent 220,000 170,000 −50,000" in page
    assert "Cost 220,000 170,000 −50,000" in page
    assert "leftover_cost: – → 1000" in page
    assert "2027-01-04,0,0,2,170000" in client.get("/simulation/days.csv").text
    assert contents(site.root) == before


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"setting": "9.000"}, "no thousands mark"), ({"last": "2026-01-01"}, "Choose a last day")],
)
def test_a_slip_in_the_form_is_refused(open_desk, site, fields, words):
    answer = simulate(open_desk(site), **fields)
    assert (answer.status_code, words in text_of(answer)) == (400, True)
