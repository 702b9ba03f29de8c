"""A version that a person published from a draft, or restored, stays until there is news."""

from collections.abc import Iterator
from dataclasses import replace

from schemas.day import Day
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.site import Site
from tasks.language import Phrase
from tasks.language.sentence import Sentence
from tasks.store.codec import differences
from tasks.store.versions import load_version


def still_stands(site: Site, chosen: Version, day: Day, options: PlanOptions | None) -> bool:
    """Does a run bring nothing that the person had not seen? Only new `options` ask for another search."""
    seen = list(_with_those_overruled(site, chosen))
    searches = [PlanOptions(), *(replace(version.options, skip_bad_rows=False) for version in seen)]
    if options and replace(options, skip_bad_rows=False) not in searches:
        return False
    return any(not differences(version.day, day) for version in seen)


def unlike_the_files(restored: Version, day: Day) -> list[str]:
    if not (differing := differences(restored.day, day)):
        return []
    words = Phrase(
        "Version {number} was restored by hand, and the site's files differ from those that it was made "
        "from, in: {inputs}. It is kept until they change again or you re-plan. To plan from them now, "
        "publish a draft, or restore a version that was made from them.",
        number=restored.number,
        inputs=", ".join(differing),
    )
    return [Sentence.of(words)]


def word_of_replacing(chosen: Version, day: Day) -> str:
    words = Phrase(
        "This replaces version {number}, which a person chose, because of a change in: {inputs}. To get it "
        "back, restore it at the desk, or with `crossdock restore {date} --version {number}`.",
        number=str(chosen.number),
        inputs=", ".join(differences(chosen.day, day)) or "options",
        date=day.date,
    )
    return Sentence.of(words)


def _with_those_overruled(site: Site, chosen: Version) -> Iterator[Version]:
    """A restored version overrules the one before it, whose files are usually still in the site."""
    version: Version | None = chosen
    while version:
        yield version
        version = load_version(site, chosen.day.date, version.number - 1) if version.restored_from else None
