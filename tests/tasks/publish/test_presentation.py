"""A stored plan is shown in the site's present language, with no new search and no new version."""

import zipfile

import pytest

import crossdock
from schemas.i18n import Advice, Joined, Phrase, encode_phrase
from schemas.options import PlanOptions
from schemas.plan import Version
from tasks.publish import in_language, publish, repair_site
from tasks.report import draw
from tasks.settings import load_settings
from tests.sites import DATE, read_csv, write_site
from tests.tasks.store.plans import make_plan

QUICK = {"iterations": 300, "threads": 1}
SHORT_DAY = {"arrivals": "pallet_id,product_id,quantity,colour\nP1,SHRIMP,10,red\nP3,FISH,200,blue"}
ADVICE = Advice(
    terminal=Phrase("Run `crossdock history repair`."),
    desk=Phrase("Ask whoever looks after crossdock to repair the history."),
)


def note(text, phrase=None):
    return {
        "kind": "note",
        "cause": "input",
        "message": text,
        "message_phrase": encode_phrase(phrase) if phrase else "",
    }


def site_in(root, language):
    return write_site(root, settings={"dock": {"language": language}}, **SHORT_DAY)


def sentences(folder):
    return [read_csv(folder / f"{name}.csv") for name in ("exceptions", "dispatch")]


def test_a_sentence_keeps_its_text_unless_this_release_has_all_of_its_phrase(day):
    withdrawn = Joined(" ", [Phrase("A sentence that a later release dropped."), ADVICE])
    notes = [note(str(ADVICE), ADVICE), note("From format 2."), note("As stored.", withdrawn)]
    version = in_language(Version(1, day, make_plan(day, exceptions=notes), PlanOptions()), "vi")
    assert list(version.plan.exceptions["message"]) == [ADVICE.render("vi"), "From format 2.", "As stored."]
    assert version.day.settings.dock.language == "vi"


def test_papers_give_the_desks_advice_and_csv_files_the_terminals_and_neither_the_phrase(site, day):
    plan = make_plan(day, exceptions=[note(str(ADVICE), ADVICE)])
    folder = publish(site, day, plan, PlanOptions(), draw=draw).folder

    texts = {path.name: path.read_text("utf-8") for path in folder.iterdir() if path.suffix != ".xlsx"}
    with zipfile.ZipFile(folder / "plan.xlsx") as book:
        texts["plan.xlsx"] = book.read("xl/sharedStrings.xml").decode()
    assert {name for name, text in texts.items() if "history repair" in text} == {"exceptions.csv"}
    assert {name for name, text in texts.items() if "Ask whoever" in text} == {"report.html", "plan.xlsx"}
    assert [name for name, text in texts.items() if "_phrase" in text or '"terminal"' in text] == []


@pytest.mark.slow
def test_each_way_of_writing_a_folder_follows_a_switch_of_language(tmp_path):
    root = site_in(tmp_path / "dock", "en").root
    vietnamese = sentences(crossdock.plan(site_in(tmp_path / "vi", "vi").root, DATE, **QUICK).folder)
    folder = crossdock.plan(root, DATE, **QUICK).folder
    english = sentences(folder)
    assert english[0] != vietnamese[0]
    crossdock.plan(root, DATE, draft="same", **QUICK)

    site_in(root, "vi")
    assert (crossdock.plan(root, DATE, **QUICK).version, sentences(folder)) == (1, vietnamese)
    assert 'lang="vi"' in (folder / "report.html").read_text("utf-8")
    assert (crossdock.publish(root, DATE, "same").version, sentences(folder)) == (2, vietnamese)

    site = site_in(root, "en")
    assert repair_site(site, set(), load_settings(site), draw) == []
    assert sentences(folder) == english

    site_in(root, "vi")
    assert (crossdock.restore(root, DATE, 1).version, sentences(folder)) == (3, vietnamese)
