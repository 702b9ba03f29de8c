import datetime as dt
import pickle

import numpy as np
import pytest

from schemas.errors import InputRefused
from schemas.i18n import (
    Advice,
    Joined,
    LocalDate,
    Money,
    Phrase,
    Plural,
    Verbatim,
    catalogue,
    decode_phrase,
    encode_phrase,
    format_date,
    format_number,
)

SUNDAY = dt.date(2027, 9, 5)
TRIP = Phrase("Trip {number}", number=np.int64(1200))
ADVICE = Advice(terminal=Verbatim("a command"), desk=Phrase("Calendar"))


@pytest.mark.parametrize(
    ("value", "english", "local"),
    [(1250.5, "1,250.5", "1.250,5"), (2_000_000, "2,000,000", "2.000.000"), (-0.0001, "0", "0")],
)
def test_numbers_take_local_marks(value, english, local):
    assert (format_number(value, "en"), format_number(value, "vi")) == (english, local)


@pytest.mark.parametrize(
    ("style", "english", "local"),
    [
        ("long", "Sunday 5 September 2027", "Chủ Nhật, 05/09/2027"),
        ("medium", "5 Sep 2027", "05/09/2027"),
        ("short", "5 Sep", "05/09"),
        ("month", "Sep 2027", "09/2027"),
    ],
)
def test_dates_are_written_as_their_readers_would(style, english, local):
    assert (format_date(SUNDAY, "en", style), format_date(SUNDAY, "vi", style)) == (english, local)


def test_a_count_chooses_the_form():
    trucks = [Plural("{count} truck", "{count} trucks", count) for count in (1, 2000)]
    assert list(map(str, trucks)) == ["1 truck", "2,000 trucks"]
    assert [phrase.render("vi") for phrase in trucks] == ["1 xe", "2.000 xe"]


def test_braces_in_a_value_stay_text():
    assert Phrase("Trip {number}", number="{0}").render("vi") == "Chuyến {0}"
    assert Verbatim("{0} Calendar").render("vi") == "{0} Calendar"


def test_advice_within_a_sentence_follows_its_reader():
    sentence = Joined(": ", [TRIP, "", ADVICE])
    assert str(sentence) == "Trip 1,200: a command"
    assert sentence.render("vi", at_desk=True) == "Chuyến 1.200: Lịch"


@pytest.mark.parametrize("language", ["en", "vi"])
@pytest.mark.parametrize("at_desk", [False, True])
def test_a_stored_phrase_reads_as_it_did(language, at_desk):
    trucks = Plural("{count} truck", "{count} trucks", 1)
    phrase = Joined(" | ", [TRIP, ADVICE, trucks, Money(1250.5, "USD"), LocalDate(SUNDAY), SUNDAY, '{"key"}'])
    stored = decode_phrase(encode_phrase(phrase))
    assert stored.render(language, at_desk=at_desk) == phrase.render(language, at_desk=at_desk)


def test_an_error_keeps_its_phrase_between_processes():
    error = pickle.loads(pickle.dumps(InputRefused(TRIP)))
    assert (str(error), error.message.render("vi")) == ("Trip 1,200", "Chuyến 1.200")
    assert InputRefused("A program's own {words}").message.render("vi") == "A program's own {words}"


def test_a_compiled_catalogue_that_is_damaged_or_cannot_be_kept_does_no_harm(tmp_path, monkeypatch):
    def load():
        return catalogue.translations.__wrapped__("vi").gettext("Calendar")

    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / name)
    assert load() == "Lịch"
    (compiled,) = (tmp_path / "crossdock").iterdir()
    compiled.write_bytes(compiled.read_bytes()[:100])
    assert load() == "Lịch"

    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: compiled / name)
    assert load() == "Lịch"
