"""What is said of a day that has just been recorded."""

from flows.day.close import Closing
from schemas.i18n import Joined, Money, Phrase
from tasks.actuals import actual_lines, three_costs


def closing_headline(closing: Closing) -> Phrase:
    actuals = closing.actuals
    values = {"date": actuals.date, "number": str(actuals.number)}
    if not closing.is_new:
        return Phrase("Record {number} of {date} says the same already, so nothing was changed.", **values)
    if actuals.is_closed:
        return Phrase("{date} is closed, as record {number}.", **values)
    return Phrase("{date} is recorded so far, as record {number}, and stays open.", **values)


def closing_details(closing: Closing) -> Phrase:
    """Total the recorded goods, and set the three costs against the plan's."""
    actuals, version = closing.actuals, closing.version
    kg = {
        name: actuals.picks[f"{name}_kg"].sum()
        for name in ("planned", "received", "returned", "lost", "missing")
    }
    lines = [
        Phrase(
            "Of {planned} kg planned, {received} kg was received, {returned} kg returned, {lost} kg lost and "
            "{missing} kg missing.",
            **kg,
        )
    ]
    if extra := actuals.picks["extra_kg"].sum():
        lines.append(
            Phrase("Customers kept {kg} kg beyond the plan, out of what was returned or left over.", kg=extra)
        )
    if owed := actual_lines(version.plan, actuals)["owed_kg"].sum():
        lines.append(
            Phrase("{kg} kg is owed, and joins the orders of the next day that is planned.", kg=owed)
        )
    names, currency = (
        (Phrase("Transport cost"), Phrase("Time penalties"), Phrase("Quantity penalties")),
        version.day.settings.dock.currency,
    )
    for name, planned, actual in zip(names, three_costs(version), three_costs(version, actuals), strict=True):
        lines.append(
            Phrase(
                "{cost}: {planned} as planned, {actual} as it turned out.",
                cost=name,
                planned=Money(planned, currency),
                actual=Money(actual, currency),
            )
        )
    return Joined("\n", lines)
