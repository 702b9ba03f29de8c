"""What needs a person: the exceptions, grouped by kind and cause, gravest first."""

from dataclasses import dataclass

import pandas as pd

from tasks.language import Phrase
from tasks.report.records import Row, grouped, rows

KINDS = {
    "stranded": Phrase("Stranded stops"),
    "bad_row": Phrase("Rows set aside"),
    "short": Phrase("Below the minimum"),
    "held": Phrase("Pallets held"),
    "leftover": Phrase("Left on the dock"),
    "note": Phrase("Notes"),
}

CAUSES = {
    "supply": Phrase("not enough goods"),
    "capacity": Phrase("no room on the trucks"),
    "window": Phrase("cannot be reached in time"),
    "no_road": Phrase("no known road"),
    "pack_size": Phrase("packs do not fit the order"),
    "truck_size": Phrase("trucks are too large"),
    "late_pallet": Phrase("pallets arrive too late"),
    "volume": Phrase("trucks are full by volume"),
    "tags": Phrase("no suitable truck"),
    "shelf_life": Phrase("goods do not keep long enough"),
    "closed": Phrase("closed, or barred to the truck"),
    "doors": Phrase("no door is free"),
    "no_demand": Phrase("nobody can take more"),
    "temperature": Phrase("too warm"),
    "expired": Phrase("past the best-before date"),
    "blocked": Phrase("listed in the holds table"),
    "overweight": Phrase("weighed load is over capacity"),
    "estimated_travel": Phrase("travel was estimated"),
}


@dataclass(frozen=True)
class Concern:
    kind: str
    title: Phrase
    cause: Phrase | None
    exceptions: list[Row]
    """Heaviest first."""

    @property
    def kg(self) -> float:
        return float(sum(row.kg or 0 for row in self.exceptions))


def concerns(exceptions: pd.DataFrame) -> list[Concern]:
    by_kind = grouped(rows(exceptions.sort_values("kg", ascending=False, kind="stable")), "kind")
    return [
        Concern(kind, title, CAUSES.get(cause), same_cause)
        for kind, title in KINDS.items()
        for cause, same_cause in grouped(by_kind[kind], "cause").items()
    ]
