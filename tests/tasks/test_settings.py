import pytest

from schemas.errors import InputRefused
from schemas.settings import Settings
from schemas.site import Site
from tasks.settings import load_settings, site_language
from tests.files import windows_1258

TERMS = "\n[terms]\nunder_cost = 2\nover_cost = 1\n"


def load(root, content):
    site = Site(root)
    site.settings_file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_settings(site)


@pytest.mark.parametrize(
    "encode", [windows_1258, lambda t: t.encode("utf-16"), lambda t: t.encode("utf-8-sig")]
)
def test_as_notepad_saves_it(tmp_path, encode):
    text = f'[dock]\nname = "Kho Bình Điền"{TERMS}'.replace("\n", "\r\n")
    assert load(tmp_path, encode(text)).dock.name == "Kho Bình Điền"


@pytest.mark.parametrize("evening", ['"17:30"', '"17h30"', "17:30:00"])
def test_settings_survive_being_stored(tmp_path, evening):
    text = (
        f'language = "vi"\n[dock]\nevening_from = {evening}{TERMS}[columns.orders]\nquantity = ["SL", "Kg"]'
    )
    settings = load(tmp_path, text)
    assert (settings.dock.language, settings.dock.evening_from) == ("vi", 1050)
    assert Settings.model_validate_json(settings.model_dump_json()) == settings


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("[dock]\nhandling_minuts = 20", "handling_minuts is not known. Did you mean handling_minutes?"),
        ("[dock]\ncolour = 1", "use one of: name, timezone"),
        ("[travle]\nspeed_kmh = 20", "Did you mean travel?"),
        ("[dock]\nspeed_kmh = 20", "Move it under [travel]"),
        ("carry_over = true", "Move it under [dock]"),
        ("dock = 5", "dock is a section"),
        ("[dock]\nreload_minutes = -5", "[dock] reload_minutes is '-5': it must be greater"),
        ("[dock]\nevening_from = 18", "like 06:30"),
        ('[dock]\ntimezone = "Asia/Ho Chi Minh"', "like Asia/Ho_Chi_Minh"),
        ("[dock]\nlat = 106.6\nlon = 10.7", "swapped"),
        ("[dock]\ndoors = 2", "only one of doors and loading_minutes"),
        ("[dock]\nlat = 10.7", "only one of lat and lon"),
        ("[dock]\nname = “Kho”", "line 2"),
        ("[travel]\ncost_per_km = 9.000", "write 9000 or 9"),
        ('[columns.order]\nquantity = "SL"', "Did you mean orders?"),
        ('[columns.orders]\nquantty = "SL"', "Did you mean quantity?"),
        ('[columns.orders]\nmin = "SL"\nmax = "SL"', "to two columns"),
        ('[columns]\nquantity = "SL"', "like [columns.orders]"),
    ],
)
def test_mistakes_are_named(tmp_path, text, told):
    with pytest.raises(InputRefused) as refused:
        load(tmp_path, text + TERMS)
    assert told in str(refused.value)


def test_terms_are_required_and_in_order(tmp_path):
    with pytest.raises(InputRefused, match=r"(?s)under_cost is required.*over_cost is required"):
        load(tmp_path, "")
    with pytest.raises(InputRefused, match=r"min_pct \(90\) is above low_pct \(85\)"):
        load(tmp_path, TERMS + "min_pct = 90\nlow_pct = 85")
    assert load(tmp_path, TERMS + "max_pct = 100").terms.high_pct is None


@pytest.mark.parametrize("line", ['urls = [["mailto://me:hunter2@x"]]', "urls = mailto://me:hunter2@x"])
def test_a_password_is_never_quoted(tmp_path, line):
    with pytest.raises(InputRefused) as refused:
        load(tmp_path, f"{TERMS}[notify]\n{line}")
    assert "hunter2" not in str(refused.value)


def test_a_missing_file_says_what_to_do(tmp_path):
    with pytest.raises(InputRefused, match="crossdock init"):
        load_settings(Site(tmp_path))
    (tmp_path / "crossdock.toml.txt").touch()
    with pytest.raises(InputRefused, match="Rename it"):
        load_settings(Site(tmp_path))


def test_the_file_is_found_in_any_letter_case(tmp_path):
    (tmp_path / "Crossdock.TOML").write_text(TERMS)
    assert load_settings(Site(tmp_path)).terms.under_cost == 2


@pytest.mark.parametrize(
    ("content", "language"),
    [
        (b'[dock]\nlanguage = "vi"\ncolour = 1', "vi"),
        (b'dock = { language = "vi" }', "vi"),
        (b"language = 'vi'\n[dock\nname = Kho", "vi"),
        ("[dock]\r\nlanguage = “vi”".encode("utf-16"), "vi"),
        ('[dock]\nlanguage = "vi"\n'.encode("utf-16") + b"\0", "vi"),
        (b'dock = 5\n# language = "vi"', "en"),
        (b'language = "fr"', "en"),
        (bytes(range(256)), "en"),
    ],
)
def test_the_language_is_found_in_a_file_that_is_refused(tmp_path, content, language):
    with pytest.raises(InputRefused):
        load(tmp_path, content)
    assert site_language(Site(tmp_path)) == language


def test_the_language_is_the_overlays_then_the_sites_then_english(tmp_path):
    site = Site(tmp_path, tmp_path / "trial")
    assert site_language(site) == "en"
    site.settings_file.write_text('language = "vi"')
    assert site_language(site) == "vi"
    site.overlay.mkdir()
    (site.overlay / "crossdock.toml").write_text('language = "en"')
    assert site_language(site) == "en"


def test_many_mistakes_of_one_kind_are_all_named(tmp_path):
    names = [f"colour_{number}" for number in range(8)]
    with pytest.raises(InputRefused) as refused:
        load(tmp_path, TERMS + "".join(f"{name} = 1\n" for name in names))
    assert all(f"[terms] {name} is not known" in str(refused.value) for name in names)


@pytest.mark.parametrize(
    "line",
    ['timezone = "me:hunter2@x"', 'doors = "a://hunter2"', '"a://hunter2" = 1', 'evening_from = "hunter2@x"'],
)
def test_an_address_in_the_wrong_place_is_not_quoted(tmp_path, line):
    with pytest.raises(InputRefused, match=r"\(an address\)") as refused:
        load(tmp_path, f"{TERMS}[dock]\n{line}")
    assert "hunter2" not in str(refused.value) + refused.value.message.render("vi")
