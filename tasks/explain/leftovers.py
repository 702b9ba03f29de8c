"""Why usable goods stay on the dock."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from schemas.clock import format_clock
from schemas.i18n import Phrase
from solver.problem import Ints
from tasks.explain import obstacles
from tasks.explain.best_case import NEVER
from tasks.explain.kept_goods import kept_for_later
from tasks.explain.obstacle_finder import ObstacleFinder
from tasks.explain.obstacles import Obstacle
from tasks.explain.shelf_life import not_fresh_enough
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, about_kg, exception, kg, labels


class Leftovers:
    """Makes the exceptions for leftovers.

    There is one for each day that goods are kept for, each pallet that is too late, and each other cause.
    """

    def __init__(self, solved: SolvedDay, finder: ObstacleFinder, shorts: dict[int, Obstacle]) -> None:
        self._solved = solved
        self._finder = finder
        self._shorts = shorts
        self._kept = kept_for_later(solved)
        kept = sum(grams for by_date in self._kept.values() for grams in by_date.values())
        self._left = solved.left._replace(grams=solved.left.grams - kept)
        self._customers = labels(solved.day.customers, "customer_id")
        self._products = labels(solved.day.products, "product_id")

    def rows(self) -> Iterator[ExceptionRow]:
        solved, left = self._solved, self._left
        for product in np.flatnonzero(solved.left_per_product).tolist():
            for date, grams in self._kept.get(product, {}).items():
                why = Phrase("It is kept for the shortage of {date}.", date=date)
                yield self._row("note", "kept_for_later", np.flatnonzero(grams), int(grams.sum()), why)
            lines = np.flatnonzero(solved.problem.lines.product == product)
            pallets = np.flatnonzero((left.product == product) & (left.grams > 0))
            last_call = max(map(self._last_departure, lines.tolist()), default=NEVER)
            too_late = (left.ready[pallets] > last_call) & (last_call != NEVER)
            for pallet in pallets[too_late]:
                yield self._too_late(pallet, last_call)
            if not too_late.all():
                yield from self._by_cause(lines, pallets[~too_late])

    def _last_departure(self, line: int) -> int:
        solved, customer = self._solved, int(self._solved.problem.lines.customer[line])
        if solved.has_left[line]:
            return max(solved.trips[trip].departs for trip in solved.trips_of_customer[customer])
        return self._finder.last_departure(customer)

    def _too_late(self, pallet: int, last_call: int) -> ExceptionRow:
        why = Phrase(
            "Pallet {pallet} is not ready until {ready}, and the last truck that could deliver it must leave "
            "by {departs}. Ask the supplier to come earlier, or keep it frozen for another day.",
            pallet=self._solved.balance.pallets["pallet_id"].iat[pallet],
            ready=format_clock(self._solved.left.ready[pallet]),
            departs=format_clock(last_call),
        )
        return self._row("leftover", "late_pallet", np.array([pallet]), self._left.grams[pallet], why)

    def _by_cause(self, lines: Ints, pallets: Ints) -> Iterator[ExceptionRow]:
        """Offer the goods to each line with room, the short ones first, and note what stands in the way."""
        solved, left = self._solved, self._left
        unplaced = int(left.grams[pallets].sum())
        pack = int(solved.problem.pack[left.product[pallets[0]]])
        amounts: Counter[str] = Counter()
        examples: dict[str, Phrase] = {}
        for line in sorted(lines.tolist(), key=lambda line: line not in self._shorts):
            room = (solved.problem.lines.max[line] - solved.delivered[line]) // pack * pack
            amount = min(unplaced, max(int(room), pack if line in self._shorts else 0))
            if amount:
                cause, why = self._kept_from(line, pallets)
                amounts[cause] += amount
                examples.setdefault(cause, why)
                unplaced -= amount
        for cause, amount in amounts.items():
            yield self._row(
                "note" if cause == "kept" else "leftover", cause, pallets, amount, examples[cause]
            )
        if unplaced:
            why = Phrase("Nobody ordered it. Find a buyer, or keep it frozen for another day.")
            if len(lines):
                why = Phrase(
                    "It is more than the orders can take, even at their maximums. Find a buyer, agree a "
                    "higher max, or keep it frozen for another day."
                )
            yield self._row("leftover", "no_demand", pallets, unplaced, why)

    def _kept_from(self, line: int, pallets: Ints) -> tuple[str, Phrase]:
        price = self._solved.problem.leftover_cost
        if price is not None and line not in self._shorts:
            return "kept", Phrase(
                "No way was found to send it out for less than keeping it, at {price} per kg.", price=price
            )
        obstacle = self._obstacle(line, pallets)
        customer = self._customers[self._solved.balance.lines["customer_id"].iat[line]]
        return obstacle.cause, Phrase(
            "{customer} could use more. {why}", customer=customer, why=obstacle.detail
        )

    def _obstacle(self, line: int, pallets: Ints) -> Obstacle:
        solved = self._solved
        fresh = pallets[solved.life_left[pallets] >= solved.balance.lines["min_shelf_days"].iat[line]]
        if not len(fresh):
            return self._finder.to_any_visit(line) or not_fresh_enough(solved, line)
        ready = int(solved.left.ready[fresh].min())
        return self._shorts.get(line) or self._finder.to_more(line, ready) or obstacles.none_found()

    def _row(self, kind: str, cause: str, pallets: Ints, grams: int, why: Phrase) -> ExceptionRow:
        rows = self._solved.balance.pallets.iloc[pallets]
        product_id, pallet_ids = rows["product_id"].iloc[0], rows["pallet_id"].unique()
        return exception(
            kind,
            cause,
            Phrase(
                "{kg} kg of {product} stays on the dock. {why}",
                kg=about_kg(grams),
                product=self._products[product_id],
                why=why,
            ),
            self._solved.day.settings.dock.language,
            product_id=product_id,
            pallet_id=pallet_ids[0] if len(pallet_ids) == 1 else "",
            kg=kg(grams),
        )
