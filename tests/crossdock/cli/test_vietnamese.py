"""The terminal speaks the site's language, and the Python API keeps English."""

import pytest
from click.testing import CliRunner

import crossdock
from crossdock.cli import cli
from tests.english import english_in
from tests.sites import DATE, rows, write_site

VIETNAMESE = {"dock": {"language": "vi", "max_temperature_c": -15}}
QUICK = "--direct", "--iterations", "500", "--threads", "1"


def run(site, *arguments, exit_code=0):
    """What a command prints, which must hold no English."""
    result = CliRunner().invoke(cli, [*map(str, arguments), "--site", str(site.root)])
    assert result.exit_code == exit_code, result.output
    assert english_in(result.output) == []
    return result.output


def test_a_day_from_check_to_recall(tmp_path):
    site = write_site(tmp_path, settings=VIETNAMESE, arrivals=rows("arrivals", P2={"temperature_c": 5}))
    assert "Pallet P2 bị giữ lại" in run(site, "check", DATE)
    assert "chưa có kế hoạch" in run(site, "show", DATE, exit_code=1)
    assert "phiên bản 1" in run(site, "plan", DATE, *QUICK)
    assert "phiên bản 1" in run(site, "backfill", DATE, DATE, *QUICK)
    assert "Chi phí" in run(site, "show", DATE)
    assert "Để giữ phần hàng còn ở kho" in run(site, "history", "recall", "--lot", "L3")
    assert "Ngày 2027-01-04 không có phiên bản 7" in run(site, "history", "diff", DATE, 7, exit_code=2)


def test_a_refusal_is_in_the_sites_language_but_not_from_python(tmp_path):
    site = write_site(tmp_path, settings=VIETNAMESE, orders=rows("orders", C3={"quantity": "1.250"}))
    assert "dòng 5, cột quantity, '1.250'" in run(site, "check", DATE, exit_code=2)
    with pytest.raises(crossdock.InputRefused, match="row 5, column quantity"):
        crossdock.check(site.root, DATE)


def test_status_tells_of_faulty_settings_in_the_language_that_they_name(tmp_path):
    site = write_site(tmp_path, settings={"dock": {"language": "vi", "handling_minutes": -1}})
    assert "handling_minutes" in run(site, "status", exit_code=1)
