"""Order lines that are far from what their customer has ordered lately, as a slip of a digit or a unit is."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.amendments import OrderChange
from schemas.day import Day
from schemas.i18n import Phrase
from tasks.amend import in_force
from tasks.balance import unit_kg
from tasks.other_days.earlier_plans import EarlierPlans, Line
from tasks.wording import ExceptionRow, exception

PLANS_COMPARED = 35
FEWEST_ORDERS = 5
TIMES = 4
LEAST_GAP_KG = 50


def unusual_orders(day: Day, earlier: EarlierPlans) -> Iterator[ExceptionRow]:
    """Yield an exception for each line that is several times more, or less, than in every recent plan.

    A line with too short a history is compared with the customer's largest line of each day.
    """
    dates = earlier.dates_before(day.date)[-PLANS_COMPARED:]
    suspects = _lines_from_files(day) if len(dates) >= FEWEST_ORDERS else {}
    own: defaultdict[Line, list[float]] = defaultdict(list)
    largest: defaultdict[str, dict[object, float]] = defaultdict(dict)
    # The latest first: on most days a few plans show every line to be usual, and no more are read.
    while suspects and dates:
        for line, kg in earlier.ordered_kg(date := dates.pop()).items():
            largest[line[0]][date] = max(kg, largest[line[0]].get(date, 0))
            if line in suspects:
                own[line].append(kg)
                if not _is_far(suspects[line], own[line]):
                    del suspects[line]
    for (customer, product), kg in sorted(suspects.items()):
        values = {"customer": customer, "product": product, "kg": kg}
        before, of_any = own[customer, product], list(largest[customer].values())
        if len(before) >= FEWEST_ORDERS:
            finding = Phrase(
                "{customer} orders {kg} kg of {product}, and has lately ordered {least} to {most} kg. It was "
                "planned as written. Check the quantity and its unit, and correct it or pin it.",
                least=min(before),
                most=max(before),
                **values,
            )
        elif len(of_any) >= FEWEST_ORDERS and kg > max(of_any) and _is_far(kg, of_any):
            finding = Phrase(
                "{customer} orders {kg} kg of {product}, and has lately ordered at most {most} kg of any "
                "product. It was planned as written. Check the quantity and its unit, and correct it "
                "or pin it.",
                most=max(of_any),
                **values,
            )
        else:
            continue
        language = day.settings.dock.language
        yield exception(
            "unconfirmed", "unusual", finding, language, customer_id=customer, product_id=product, kg=kg
        )


def _is_far(kg: float, before: list[float]) -> bool:
    least, most = min(before), max(before)
    return kg >= max(most * TIMES, most + LEAST_GAP_KG) or kg <= min(least / TIMES, least - LEAST_GAP_KG)


def _lines_from_files(day: Day) -> dict[Line, float]:
    """Return the kg of each order line, but for those that are phoned in, pinned or owed."""
    orders, pins = day.orders, day.pins[day.pins["quantity"].notna()]
    known = set(zip(pins["customer_id"], pins["product_id"], strict=True))
    known |= set(zip(day.owed_orders["customer_id"], day.owed_orders["product_id"], strict=True))
    known |= {
        (entry.customer_id, entry.product_id)
        for entry in in_force(day.amendments)
        if isinstance(entry, OrderChange)
    }
    weights = orders["quantity"] * unit_kg(orders, day.products)
    totals = weights.groupby([orders["customer_id"], orders["product_id"]]).sum().round(3)
    lines = zip(totals.index.tolist(), totals.tolist(), strict=True)
    return {line: kg for line, kg in lines if kg > 0 and line not in known}
