"""Why a line is below its minimum, or does not get what is pinned."""

from collections.abc import Iterator

import numpy as np

from schemas.i18n import Joined, Phrase
from tasks.explain import obstacles
from tasks.explain.obstacle_finder import NOTHING_TO_SPARE, ObstacleFinder
from tasks.explain.obstacles import Obstacle
from tasks.explain.pins import lines_missing_a_pinned_stop, pinned_quantity, pinned_to_a_busy_truck
from tasks.explain.priority import others_come_first
from tasks.explain.shelf_life import not_fresh_enough
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, about_kg, exception, kg, labels


def diagnose_shorts(solved: SolvedDay, finder: ObstacleFinder) -> dict[int, Obstacle]:
    """Find the obstacle of each line that is below its minimum or its pin, by line number."""
    problem, lines = solved.problem, solved.problem.lines
    pack = problem.pack[lines.product]
    spare_from, if_any_age = finder.spare_from(lines.min), finder.spare_from(lines.min, fresh=False)
    needed = solved.per_product(-(-lines.min // pack) * pack)
    found = {}
    is_pinned = solved.balance.lines["pinned_kg"].notna().to_numpy()
    is_short = (solved.missing_kg > 0) | (is_pinned & (solved.delivered < lines.max))
    # A pinned stop may take any goods but pinned ones.
    free_from = finder.spare_from(lines.max * is_pinned) if problem.pins else spare_from
    uncalled = {
        line
        for line in lines_missing_a_pinned_stop(solved).tolist()
        if pack[line] <= lines.max[line]
        and free_from[line] <= finder.last_departure(int(lines.customer[line]))
    }
    for line in sorted(uncalled.union(np.flatnonzero(is_short).tolist())):
        product = int(lines.product[line])
        if is_pinned[line]:
            found[line] = pinned_quantity(solved, line)
        elif line in uncalled and (pinned := pinned_to_a_busy_truck(solved, int(lines.customer[line]))):
            found[line] = pinned
        elif solved.delivered[line] + pack[line] > lines.max[line]:
            least, most = (solved.balance.lines[name].iloc[line] for name in ("min_kg", "max_kg"))
            found[line] = obstacles.pack_too_large(pack[line], least, most)
        elif if_any_age[line] == NOTHING_TO_SPARE:
            found[line] = finder.to_any_visit(line) or _too_little(solved, line, needed[product])
        elif spare_from[line] == NOTHING_TO_SPARE:
            found[line] = finder.to_any_visit(line) or not_fresh_enough(solved, line)
        else:
            found[line] = finder.to_more(line, spare_from[line]) or obstacles.none_found()
    return found


def short_rows(solved: SolvedDay, shorts: dict[int, Obstacle]) -> Iterator[ExceptionRow]:
    """Make an exception for each short line. Its message joins two parts: the figures, and the advice."""
    day = solved.day
    customers, products = labels(day.customers, "customer_id"), labels(day.products, "product_id")
    rows = solved.balance.lines.iloc[list(shorts)].to_dict("records")
    for (line, obstacle), row in zip(shorts.items(), rows, strict=True):
        missing = solved.missing_kg[line]
        facts = {
            "customer": customers[row["customer_id"]],
            "delivered": kg(solved.delivered[line]),
            "product": products[row["product_id"]],
        }
        if missing:
            figures = Phrase(
                "{customer} gets {delivered} kg of {product}, which is {missing} kg below its minimum of "
                "{least} kg.",
                missing=missing,
                least=row["min_kg"],
                **facts,
            )
        else:
            figures = Phrase("{customer} gets {delivered} kg of {product}.", **facts)
        yield exception(
            "short",
            obstacle.cause,
            Joined(" ", [figures, obstacle.detail]),
            day.settings.dock.language,
            customer_id=row["customer_id"],
            product_id=row["product_id"],
            kg=missing or kg(solved.problem.lines.ordered[line] - solved.delivered[line]),
        )


def _too_little(solved: SolvedDay, line: int, needed: int) -> Obstacle:
    product = solved.problem.lines.product[line]
    usable = solved.per_product(solved.delivered)[product] + solved.left_per_product[product]
    held_kg, shortage_kg = (solved.products[name].iat[product] for name in ("held_kg", "shortage_kg"))
    if usable >= needed:
        detail = Phrase(
            "All the rest of this product had already left the dock. Find more, or agree a smaller amount."
        )
    else:
        detail = Phrase(
            "There is {usable} kg to give{held}, and all customers' minimums need {needed} kg. "
            "Find {more} kg more, or agree smaller amounts.",
            usable=about_kg(usable),
            held=Phrase(" (another {kg} kg is held)", kg=held_kg) if held_kg else "",
            needed=about_kg(needed),
            more=about_kg(needed - usable),
        )
    if usable < needed and not shortage_kg:
        # The orders are covered by weight. It is rounding each up to whole packs that uses the goods up.
        return Obstacle("pack_size", Phrase("whole packs"), Phrase("Packs are not opened. {why}", why=detail))
    return Obstacle("supply", others_come_first(solved, line) or Phrase("not enough of this product"), detail)
