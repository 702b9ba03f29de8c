"""What a run says when it ends: in the terminal, in Prefect and in a notification."""

import math
from collections.abc import Iterator, Sequence

from flows.day.outcome import Outcome
from schemas.i18n import format_number
from tasks.explain import changes
from tasks.history import chosen_by_hand

MOST_EXCEPTIONS = 5
MOST_CHANGES = 25


def headline(outcome: Outcome) -> str:
    plan = outcome.version.plan
    count = int((plan.exceptions["kind"] != "note").sum())
    verdict = f"attention, {counted(count, 'thing')} for a person" if count else "ok"
    if outcome.version.draft:
        return f"{plan.date} draft {outcome.version.draft} saved, not published: {verdict}"
    action = "published" if outcome.published.is_new else "unchanged"
    return f"{plan.date} version {outcome.version.number} {action}: {verdict}"


def details(outcome: Outcome) -> list[str]:
    version = outcome.version
    return [
        *outcome.overlaid,
        *chosen_by_hand(version.from_draft, version.restored_from),
        *_figures(outcome),
        *_exceptions(outcome),
        *_changes(outcome),
        *(f"Warning: {warning}" for warning in outcome.published.warnings),
        f"Files: {outcome.published.folder}",
        *_how_to_publish(outcome),
    ]


def _how_to_publish(outcome: Outcome) -> Iterator[str]:
    if name := outcome.version.draft:
        first = "make the same changes in the site, then run" if outcome.overlaid else "run"
        word = f'"{name}"' if " " in name else name
        yield f"To publish it, {first}: crossdock publish {outcome.version.day.date} --draft {word}"


def total_cost(outcome: Outcome) -> str:
    currency = outcome.version.day.settings.dock.currency
    return f"{money(outcome.version.plan.costs['total'])} {currency}".strip()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(amount: float) -> str:
    return format_number(amount, "en", 0 if amount >= 100_000 else 2)


def kg(weight: float) -> str:
    return f"{format_number(weight, 'en')} kg"


def _figures(outcome: Outcome) -> Iterator[str]:
    plan = outcome.version.plan
    trucks, trips = plan.routes["truck_id"].nunique(), len(plan.routes)
    fleet = counted(trucks, "truck") + (f" on {trips} trips" if trips > trucks else "")
    yield f"{fleet}, {counted(len(plan.stops), 'stop')}, {kg(plan.routes['load_kg'].sum())} delivered"
    if plan.breach_kg or plan.leftover_kg:
        yield f"{kg(plan.breach_kg)} below customers' minimums, {kg(plan.leftover_kg)} left on the dock"
    parts = [f"{part} {money(cost)}" for part, cost in plan.costs.items() if cost and part != "total"]
    yield f"Cost {total_cost(outcome)}" + (f" ({', '.join(parts)})" if parts else "")
    if plan.solver.proven_optimal:
        yield "Proven optimal"
    elif plan.solver.lower_bound is not None and plan.costs["total"]:
        yield distance_from_best(plan.costs["total"], plan.solver.lower_bound)


def distance_from_best(total: float, lower_bound: float) -> str:
    if lower_bound <= 0:
        return "Not proven optimal, and no lower bound was found. More --seconds may give one"
    saving = max(0.0, total - lower_bound)
    # Rounded up, so that "at most" stays true.
    percent = math.ceil(round(10_000 * saving / total, 6)) / 100
    return (
        f"Not proven optimal: the best possible plan is at most {percent:.2f}% cheaper "
        f"(the lower bound is {money(lower_bound)})"
    )


def _exceptions(outcome: Outcome) -> Iterator[str]:
    table = outcome.version.plan.exceptions
    notes_last = table.sort_values("kind", key=lambda kinds: kinds == "note", kind="stable")
    lines = [f"{kind}: {text}" for kind, text in zip(notes_last["kind"], notes_last["message"], strict=True)]
    yield from _listed("Exceptions:", lines, MOST_EXCEPTIONS, "exceptions.csv")


def _changes(outcome: Outcome) -> Iterator[str]:
    if before := outcome.replaced:
        is_draft, currency = bool(outcome.version.draft), outcome.version.day.settings.dock.currency
        lines = list(
            changes(before.plan, outcome.version.plan, "en", currency=currency, is_draft=is_draft)["message"]
        )
        if is_draft:
            yield lines.pop(0)
        if not lines:
            yield f"No trip, time or quantity differs from version {before.number}."
        # A re-plan is read for its changes. After a plain plan they would bury the verdict.
        most = MOST_CHANGES if outcome.version.plan.commitments else MOST_EXCEPTIONS
        yield from _listed(f"Changes since version {before.number}:", lines, most, "report.html")


def _listed(title: str, lines: Sequence[str], most: int, rest_in: str) -> Iterator[str]:
    if lines:
        yield title
    yield from (f"  - {line}" for line in lines[:most])
    if len(lines) > most:
        yield f"  ... and {len(lines) - most:,} more in {rest_in}"
