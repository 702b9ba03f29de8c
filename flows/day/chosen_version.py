"""A version that a person published from a draft, or restored, stays in force until an input changes."""

from collections.abc import Iterator
from dataclasses import replace

from flows.day.other_days import with_other_days, with_owed_goods
from schemas.day import Day
from schemas.i18n import Advice, Joined, Phrase
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.amend import amend
from tasks.changed_inputs import changed_inputs, name_inputs
from tasks.publish import sends_held_goods
from tasks.store import Catalogue, load_version


def should_keep(site: Site, chosen: Version, filed: Day, request: PlanRequest) -> bool:
    """Does this run bring no inputs, and no options, that the person had not seen when choosing?"""
    if sends_held_goods(Catalogue(site), chosen):
        return False
    # Whoever asks at the desk has this very version before them, and was told that its files differ.
    seen = list(_versions_seen(site, chosen)) if request.seen_version is None else [chosen]
    searches = [PlanOptions(), *(replace(version.options, skip_bad_rows=False) for version in seen)]
    if not request.unattended and replace(request.options, skip_bad_rows=False) not in searches:
        return False
    filed = with_owed_goods(site, filed)
    return not request.amendments and any(
        not changed_inputs(version.day, with_other_days(site, amend(filed, version.day.amendments)))
        for version in seen
    )


def restored_version_warnings(restored: Version, day: Day) -> list[Phrase]:
    """Warn if the site's files are not those that a restored version was made from."""
    if not (changed := changed_inputs(restored.day, day)):
        return []
    return [
        Phrase(
            "Version {number} was restored by hand, and the site's files differ from those that it was made "
            "from, in: {inputs}. It is kept until they change again or you re-plan. To plan from them now, "
            "publish a draft, or restore a version that was made from them.",
            number=str(restored.number),
            inputs=name_inputs(changed),
        )
    ]


def replacement_warning(chosen: Version, day: Day) -> Phrase:
    """Say why a run has replaced a version that a person chose, and how to get it back."""
    number, changed = str(chosen.number), changed_inputs(chosen.day, day)
    inputs = name_inputs(changed) if changed else Phrase("options")
    news = Phrase(
        "This replaces version {number}, which a person chose, because of a change in: {inputs}.",
        number=number,
        inputs=inputs,
    )
    remedy = Advice(
        terminal=Phrase(
            "To get it back, run `crossdock restore {date} --version {number}`.", date=day.date, number=number
        ),
        desk=Phrase("To get it back, restore it under “Versions”."),
    )
    return Joined(" ", [news, remedy])


def _versions_seen(site: Site, chosen: Version) -> Iterator[Version]:
    """Yield the chosen version and any that restoring it overruled, whose files are usually still there."""
    version: Version | None = chosen
    while version:
        yield version
        version = load_version(site, chosen.day.date, version.number - 1) if version.restored_from else None
