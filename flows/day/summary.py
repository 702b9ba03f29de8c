"""What a run says when it ends: in the terminal, in Prefect and in a notification."""

import math
from collections.abc import Iterator, Sequence

from flows.day.outcome import Outcome
from schemas.i18n import Joined, Phrase, Plural, Verbatim
from tasks.explain import changes
from tasks.history import chosen_by_hand
from tasks.money_spent import both_amounts, money_spent, penalties

MOST_EXCEPTIONS = 5
MOST_CHANGES = 25

_COST_PARTS = {
    "fixed": Phrase("fixed"),
    "travel": Phrase("travel"),
    "hours": Phrase("hours"),
    "early": Phrase("early"),
    "late": Phrase("late"),
    "under": Phrase("under"),
    "over": Phrase("over"),
    "change": Phrase("change"),
    "leftover": Phrase("leftover"),
}


def headline(outcome: Outcome) -> Phrase:
    """Say in one line what the run did, and whether the plan needs a person."""
    version = outcome.version
    count = int((version.plan.exceptions["kind"] != "note").sum())
    attention = Plural(
        "attention, {count} thing for a person", "attention, {count} things for a person", count
    )
    values = {"date": version.plan.date, "verdict": outcome.trouble or (attention if count else Phrase("ok"))}
    if version.draft:
        return Phrase("{date} draft {name} saved, not published: {verdict}", name=version.draft, **values)
    if outcome.published.is_new:
        return Phrase("{date} version {number} published: {verdict}", number=str(version.number), **values)
    return Phrase("{date} version {number} unchanged: {verdict}", number=str(version.number), **values)


def details(outcome: Outcome) -> Phrase:
    """Give the lines under the headline: figures, exceptions, changes, warnings and where the files are."""
    version = outcome.version
    lines = [
        *outcome.overlaid,
        *chosen_by_hand(version.from_draft, version.restored_from),
        *_figures(outcome),
        *_exceptions(outcome),
        *_changes(outcome),
        *map(as_warning, outcome.published.warnings),
        Phrase("Files: {folder}", folder=outcome.published.folder),
        *_how_to_publish(outcome),
    ]
    return Joined("\n", lines)


def as_warning(warning: Phrase) -> Phrase:
    return Phrase("Warning: {warning}", warning=warning)


def total_cost(outcome: Outcome) -> Phrase:
    """Give the plan's total with its currency."""
    return Joined(
        " ", [_rounded(outcome.version.plan.costs["total"]), outcome.version.day.settings.dock.currency]
    )


def distance_from_best(total: float, lower_bound: float) -> Phrase:
    """Say how much cheaper the best possible plan can be."""
    if lower_bound <= 0:
        return Phrase("Not proven optimal, and no lower bound was found. More --seconds may give one")
    saving = max(0.0, total - lower_bound)
    # Rounded up, so that "at most" stays true.
    percent = math.ceil(round(10_000 * saving / total, 6)) / 100
    return Phrase(
        "Not proven optimal: the best possible plan is at most {percent}% cheaper (the lower bound is "
        "{bound})",
        percent=percent,
        bound=_rounded(lower_bound),
    )


def _rounded(amount: float) -> float:
    return round(amount, 0 if amount >= 100_000 else 2)


def _how_to_publish(outcome: Outcome) -> Iterator[Phrase]:
    if name := outcome.version.draft:
        word = f'"{name}"' if " " in name else name
        command = f"crossdock publish {outcome.version.day.date} --draft {word}"  # not for planners
        if outcome.overlaid:
            yield Phrase(
                "To publish it, make the same changes in the site, then run: {command}", command=command
            )
        else:
            yield Phrase("To publish it, run: {command}", command=command)


def _figures(outcome: Outcome) -> Iterator[Phrase]:
    plan = outcome.version.plan
    trucks, trips = plan.routes["truck_id"].nunique(), len(plan.routes)
    fleet: Phrase = Plural("{count} truck", "{count} trucks", trucks)
    if trips > trucks:
        fleet = Phrase("{trucks} on {trips} trips", trucks=fleet, trips=trips)
    stops = Plural("{count} stop", "{count} stops", len(plan.stops))
    yield Joined(", ", [fleet, stops, Phrase("{kg} kg planned", kg=plan.routes["load_kg"].sum())])
    if plan.breach_kg or plan.leftover_kg:
        yield Phrase(
            "{breach} kg below customers' minimums, {leftover} kg left on the dock",
            breach=plan.breach_kg,
            leftover=plan.leftover_kg,
        )
    parts = [
        Joined(" ", [_COST_PARTS[part], _rounded(cost)])
        for part, cost in plan.costs.items()
        if cost and part != "total"
    ]
    if parts:
        yield Phrase("Cost {total} ({parts})", total=total_cost(outcome), parts=Joined(", ", parts))
    else:
        yield Phrase("Cost {total}", total=total_cost(outcome))
    if penalty := penalties(plan.costs):
        yield both_amounts(money_spent(plan.costs), penalty, outcome.version.day.settings.dock.currency)
    if plan.solver.proven_optimal:
        yield Phrase("Proven optimal")
    elif plan.solver.lower_bound is not None and plan.costs["total"]:
        yield distance_from_best(plan.costs["total"], plan.solver.lower_bound)


def _exceptions(outcome: Outcome) -> Iterator[Phrase]:
    table = outcome.version.plan.exceptions
    notes_last = table.sort_values("kind", key=lambda kinds: kinds == "note", kind="stable")
    lines = [f"{kind}: {text}" for kind, text in zip(notes_last["kind"], notes_last["message"], strict=True)]
    yield from _listed(Phrase("Exceptions:"), lines, MOST_EXCEPTIONS, "exceptions.csv")


def _changes(outcome: Outcome) -> Iterator[Phrase]:
    if not (before := outcome.replaced):
        return
    version, dock, number = outcome.version, outcome.version.day.settings.dock, str(before.number)
    changed = changes(
        before.plan, version.plan, dock.language, currency=dock.currency, is_draft=bool(version.draft)
    )
    lines = list(changed["message"])
    if version.draft:
        yield Verbatim(lines.pop(0))
    if not lines:
        yield Phrase("No trip, time or quantity differs from version {number}.", number=number)
    # A re-plan is read for its changes. After a plain plan they would bury the verdict.
    most = MOST_CHANGES if version.plan.commitments else MOST_EXCEPTIONS
    yield from _listed(Phrase("Changes since version {number}:", number=number), lines, most, "report.html")


def _listed(title: Phrase, lines: Sequence[str], most: int, rest_in: str) -> Iterator[Phrase]:
    if lines:
        yield title
    yield from (Verbatim(f"  - {line}") for line in lines[:most])
    if len(lines) > most:
        yield Phrase("  ... and {count} more in {file}", count=len(lines) - most, file=rest_in)
