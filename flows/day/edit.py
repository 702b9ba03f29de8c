"""Edit a day's plan by hand, in a draft that is priced after every edit."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from flows.day.plan import explain_and_audit, make_plan
from flows.night.plan import dock_minutes
from schemas.amendments import Amendment, PinChange
from schemas.clock import LAST_MINUTE
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase, Verbatim, decode_phrase, encode_phrase
from schemas.options import PlanOptions
from schemas.plan import Plan, Version
from schemas.request import PlanRequest, Replan
from schemas.site import Site
from solver.solution import OnProgress
from tasks.amend import amend, lift_pins_to, lifting_impossible_pins
from tasks.balance import LINE_KEY, balance
from tasks.clock import Clock
from tasks.edit import DRAFT_NAME, Edit, EditableRoutes, StepFiles, changed_meanwhile, pin_change
from tasks.explain import refuse_impossible_pins
from tasks.faults import some_of
from tasks.money_spent import money_spent
from tasks.solve import next_commitments, solve
from tasks.store import Header, load_version
from tasks.wording import labels


class TotalsDifference(NamedTuple):
    """One plan's totals less another's."""

    cost: float
    breach_kg: float
    leftover_kg: float
    money_spent: float | None = None
    """The rest of `cost` is penalties. None in a step that an earlier release stored."""


class DraftStep(NamedTuple):
    """One edit: what was done, and how it changed the totals."""

    words: Phrase
    gap: TotalsDifference


class HandDraft:
    """A day's edits, as they stood when this object was made. A change is refused if others came since."""

    def __init__(self, site: Site, published: Version) -> None:
        self.site, self.published = site, published
        self._steps = StepFiles(site, published.day.date)
        self._headers = self._steps.headers

    @property
    def revision(self) -> str:
        """A token that differs for every state of the draft that anyone may have seen."""
        return f"{self.published.number}-{self._steps.last_name}"

    @property
    def steps(self) -> list[DraftStep]:
        return [DraftStep(_words_of(header), TotalsDifference(*header["gap"])) for header in self._headers]

    @property
    def gap(self) -> TotalsDifference:
        """The draft's totals less the published plan's."""
        return _gap(self.published.plan, self.version.plan)

    @property
    def made_on(self) -> int:
        """The number of the version that was edited."""
        return self._headers[-1]["version"] - 1 if self._headers else self.published.number

    @property
    def is_overtaken(self) -> bool:
        """Has another version been published since the first edit?"""
        return self.made_on != self.published.number

    @cached_property
    def version(self) -> Version:
        """The published plan with every edit so far. It may lack its exceptions: see `finished`."""
        published = self.published
        if self._headers and not self.is_overtaken:
            stored = self._steps.load(-1)
            plan, options = stored.plan, stored.options
            if self._is_from_earlier_release:
                day = amend(published.day, self._unpublished())
            else:
                day = replace(stored.day, settings=published.day.settings, travel=published.day.travel)
        else:
            day, options = published.day, published.options
            plan = replace(published.plan, commitments=next_commitments(day, published, self._replan_now()))
        return Version(published.number + 1, day, plan, options, DRAFT_NAME)

    def finished(self) -> Version:
        """Explain and audit the draft, as it would be published."""
        day, plan = self.version.day, self.version.plan
        return replace(self.version, plan=explain_and_audit(day, balance(day), plan, self.published))

    @cached_property
    def layout(self) -> EditableRoutes:
        """The routes and pins, to look at. An edit changes its own copy."""
        return EditableRoutes(self.version.day, self.version.plan)

    def expect(self, revision: str) -> None:
        """Raise unless the draft is still at the revision that the person was looking at."""
        with self._steps.unchanged():
            if revision != self.revision:
                raise changed_meanwhile()

    def apply(self, edit: Edit, options: PlanOptions) -> None:
        """Add an edit as the next step. Raises with the rule that forbids it."""
        self._add_step(*self.price(edit, options), self._options(options))

    def price(self, edit: Edit, options: PlanOptions) -> tuple[Phrase, Day, Plan]:
        """Time and load the edited routes without a search, and store nothing."""
        if self.is_overtaken:
            raise changed_meanwhile()
        routes, options = self.layout.copy(), self._options(options)
        words = edit.apply(routes)
        change = pin_change(self.layout, routes, words)
        day, by_hand = amend(self.version.day, [change]), routes.by_hand()
        if self._replan:
            plan = make_plan(
                day, PlanRequest(day.date, options, self._replan), self.published, by_hand=by_hand
            )
        else:
            # Only priced, to answer at once. `finished` explains and audits it before it is published.
            supply = balance(day) if change.quantities else routes.balance
            if change.quantities:
                refuse_impossible_pins(day, supply)
            try:
                plan = solve(day, supply, options, previous=self.published, by_hand=by_hand)
            except InputRefused:
                refuse_impossible_pins(day, supply)  # Its reason is the better one, where it has any.
                raise
        if idle := set(by_hand.stops["customer_id"]) - set(plan.stops["customer_id"]):
            name = labels(day.customers, "customer_id")[min(idle)]
            raise InputRefused(
                Phrase("There is nothing that {customer} can be given, so no truck calls.", customer=name)
            )
        return words, day, plan

    def improve(self, options: PlanOptions, on_progress: OnProgress | None = None) -> None:
        """Search on from here, keeping only the pins. An overtaken draft takes them to the new version."""
        words, day, fixed = Phrase("The rest is improved."), self.version.day, self.version.plan.commitments
        if self.is_overtaken:
            words, day = self._taken_over(), amend(day, self._unpublished())
        request, by_hand = (
            PlanRequest(day.date, self._options(options), self._replan),
            self.layout.by_hand(improve=True),
        )
        day, plan = lifting_impossible_pins(
            lift_pins_to(day, fixed.without_trucks if fixed else ()),
            lambda day: make_plan(day, request, self.published, on_progress=on_progress, by_hand=by_hand),
        )
        self._add_step(words, day, plan, request.options)

    def undo(self) -> None:
        """Take back the last step."""
        self._steps.drop_last()

    def discard(self) -> None:
        """Take back every step."""
        self._steps.drop_all()

    def changed_after_due(self) -> list[str]:
        """List the trucks with a changed trip whose departure, old or new, the clock has passed."""
        now, before, after = dock_minutes(self.published.day, Clock()), self.published.plan, self.version.plan
        due = [
            plan.loads.merge(plan.routes[plan.routes["departs_at"] < now][["truck_id", "trip", "departs_at"]])
            for plan in (before, after)
        ]
        return sorted(set(pd.concat(due).drop_duplicates(keep=False)["truck_id"]))

    def quantities_moved(self) -> list[pd.DataFrame]:
        """List, for each step, the lines whose kg it changed: customer_id, product_id, before and after."""
        plans = [
            self._edited_version(self._headers[0]).plan,
            *(self._steps.load(index).plan for index in range(len(self._headers))),
        ]
        moved = []
        for (before, after), (earlier, header) in zip(
            pairwise(plans), pairwise([self._headers[0], *self._headers]), strict=True
        ):
            if header["version"] != earlier["version"]:
                before = self._edited_version(header).plan
            kg = (plan.dispatch.set_index(LINE_KEY)["delivered_kg"] for plan in (before, after))
            both = pd.concat(kg, axis=1, keys=["before", "after"]).fillna(0)
            moved.append(both[both["before"] != both["after"]].reset_index())
        return moved

    def _options(self, given: PlanOptions) -> PlanOptions:
        return replace(given, method="anneal", skip_bad_rows=self.published.options.skip_bad_rows)

    @property
    def _replan(self) -> Replan | None:
        fixed = self.version.plan.commitments
        return Replan(fixed.now) if fixed else None

    @property
    def _is_from_earlier_release(self) -> bool:
        """Was the last step stored before there were amendments? It then has only its table of pins."""
        return "edit_phrase" not in self._headers[-1]

    def _edited_version(self, step: Header) -> Version:
        """Load the published version that a step was made on."""
        number = step["version"] - 1
        if number == self.published.number:
            return self.published
        return load_version(self.site, self.published.day.date, number) or self.published

    def _unpublished(self) -> list[Amendment]:
        """List the draft's own amendments. Lapses are left out, since another version may keep those pins."""
        edited, last = self._edited_version(self._headers[-1]), self._steps.load(-1)
        if self._is_from_earlier_release:
            before, after = (EditableRoutes(version.day, version.plan) for version in (edited, last))
            return [pin_change(before, after, Joined(" ", [step.words for step in self.steps]))]
        published = {entry.amendment_id for entry in (*edited.day.amendments, *self.published.day.amendments)}
        return [
            entry
            for entry in last.day.amendments
            if entry.amendment_id not in published and not (isinstance(entry, PinChange) and entry.is_lapse)
        ]

    def _taken_over(self) -> Phrase:
        """Say that the draft's pins go on top of the new version's, and name any that they replace."""
        number, day = str(self.published.number), self.published.day
        theirs = _pin_facts(day) - _pin_facts(self._edited_version(self._headers[-1]).day)
        replaced = {fact[0] for fact in theirs - _pin_facts(amend(day, self._unpublished()))}
        words = [Phrase("The pins are taken to version {number}, and the rest is improved.", number=number)]
        if replaced:
            words.append(Phrase("They replace that version's pins of {ids}.", ids=some_of(replaced)))
        return Joined(" ", words)

    def _add_step(self, words: Phrase, day: Day, plan: Plan, options: PlanOptions) -> None:
        self._steps.append(
            replace(self.version, day=day, plan=plan, options=options),
            edit=words.render(day.settings.dock.language),
            edit_phrase=encode_phrase(words),
            gap=_gap(self.version.plan, plan),
        )

    def _replan_now(self) -> Replan | None:
        """Make an edit a re-plan at the time of the first edit, once a truck could have left."""
        day, fixed = self.published.day, self.published.plan.commitments
        now = min(dock_minutes(day, Clock()), LAST_MINUTE)
        return Replan(now) if now > (fixed.now if fixed else day.trucks["available_from"].min()) else None


def _words_of(header: Header) -> Phrase:
    """Say what a step did. One that an earlier release stored has only its text."""
    return decode_phrase(header["edit_phrase"]) if "edit_phrase" in header else Verbatim(header["edit"])


def _gap(before: Plan, after: Plan) -> TotalsDifference:
    totals = (
        (plan.costs["total"], plan.breach_kg, plan.leftover_kg, money_spent(plan.costs))
        for plan in (before, after)
    )
    return TotalsDifference(*(round(float(new - old), 3) for old, new in zip(*totals, strict=True)))


def _pin_facts(day: Day) -> set[tuple[str, ...]]:
    """List each customer's pinned trucks and quantities."""
    rows = day.pins[["customer_id", "truck_id", "product_id", "quantity"]].to_numpy().tolist()
    trucks = {(customer_id, truck_id) for customer_id, truck_id, *_ in rows if truck_id}
    return trucks | {
        (customer_id, product_id, str(quantity))
        for customer_id, _, product_id, quantity in rows
        if product_id
    }
