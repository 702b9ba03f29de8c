"""Pallets that may not leave."""

from collections.abc import Iterator
from typing import Any

from schemas.i18n import Advice, Phrase
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, exception, kg, labels


def held_rows(solved: SolvedDay) -> Iterator[ExceptionRow]:
    """Make an exception for each held pallet, with why it is held and how to release it."""
    pallets = solved.balance.pallets.assign(gone=solved.gone_from_pallets)
    products = labels(solved.day.products, "product_id")
    for pallet in pallets[(pallets["held"] != "") & (pallets["kg"] > 0)].to_dict("records"):
        why, stays = _why(pallet), round(pallet["kg"] - kg(pallet["gone"]), 3)
        if pallet["gone"]:
            left = {"why": why, "kg": kg(pallet["gone"])}
            why = Advice(
                terminal=Phrase(
                    "{why} Another {kg} kg of it had already left: `crossdock history recall` lists who "
                    "gets it.",
                    **left,
                ),
                desk=Phrase(
                    "{why} Another {kg} kg of it had already left: the Recall page lists who gets it.", **left
                ),
            )
        message = Phrase(
            "Pallet {pallet}{supplier} is held, with {kg} kg of {product}. {why}",
            pallet=pallet["pallet_id"],
            supplier=Phrase(" from {supplier}", supplier=pallet["supplier"]) if pallet["supplier"] else "",
            kg=stays,
            product=products[pallet["product_id"]],
            why=why,
        )
        columns = {name: pallet[name] for name in ("product_id", "pallet_id")}
        yield exception(
            "held", pallet["held"], message, solved.day.settings.dock.language, kg=stays, **columns
        )


def _why(pallet: dict[Any, Any]) -> Phrase:
    if pallet["held"] == "temperature":
        return Phrase(
            "It read {found} °C, and the limit is {limit} °C. Have it inspected; if the reading was "
            "wrong, correct temperature_c and plan again.",
            found=pallet["temperature_c"],
            limit=pallet["warmest_c"],
        )
    if pallet["held"] == "expired":
        return Phrase(
            "It is past its best-before date of {date}. Return it or write it off; if the date is wrong, "
            "correct best_before and plan again.",
            date=pallet["best_before"],
        )
    reason = f" ({pallet['hold_reason']})" if pallet["hold_reason"] else ""
    return Phrase(
        "It matches a row of the holds table{reason}. Keep it apart. To release it, delete that row, list "
        "the pallet in the day's arrivals if it is not there, and plan again.",
        reason=reason,
    )
