"""Step 6: the last check before a plan is published.

Every rule and figure is worked out again from the day's tables and the plan's. Nothing here is shared with
the code that made the plan, so a mistake there is not repeated here.
"""

from collections import defaultdict
from collections.abc import Iterator

from schemas.day import Day
from schemas.errors import CrossdockError
from schemas.i18n import Advice, Phrase
from schemas.plan import Plan
from tasks.audit.commitments import check_commitments
from tasks.audit.doors import check_doors
from tasks.audit.driving import check_driving
from tasks.audit.findings import BrokenRule, Finding, list_findings
from tasks.audit.loading import check_loading
from tasks.audit.other_days import check_other_days
from tasks.audit.pallets import check_pallets
from tasks.audit.pins import check_pins
from tasks.audit.quantities import check_quantities
from tasks.audit.shape import check_shape
from tasks.audit.totals import check_totals
from tasks.audit.values import Totals
from tasks.balance import balance

__all__ = ["AuditFailed", "BrokenRule", "audit", "broken_rules", "list_findings"]


class AuditFailed(CrossdockError):
    """The plan breaks a rule or misstates a figure."""

    def __init__(self, faults: list[Phrase]) -> None:
        # The only argument, so that the error survives pickling between processes.
        super().__init__(faults)
        self.faults = faults

    @property
    def message(self) -> Phrase:
        heading = Advice(
            terminal=Phrase(
                "The plan failed its audit and was not published. The fault is crossdock's, not your files'. "
                "Another --seed may get round it; please report it with the day's files."
            ),
            desk=Phrase(
                "The plan failed its audit and was not published. The fault is crossdock's, not your files'. "
                "Please report it with the day's files."
            ),
        )
        return list_findings(heading, self.faults)

    def __str__(self) -> str:
        return str(self.message)


def audit(day: Day, plan: Plan, previous: Plan | None = None) -> None:
    """Raise `AuditFailed` unless the plan is sound. Trips that have left are compared with `previous`."""
    # The rules look rows up in each other's tables, which takes a plan in good shape.
    faults = list(check_shape(day, plan)) or [
        finding.text if isinstance(finding, BrokenRule) else finding
        for finding in _check_rules(day, plan, previous)
    ]
    if faults:
        raise AuditFailed(faults)


def broken_rules(day: Day, plan: Plan) -> list[BrokenRule]:
    """List the day's rules that a plan's routes, stops and loads break. It may be part of a plan."""
    goods = balance(day)
    findings = [*check_loading(day, goods, plan), *check_driving(day, goods, plan, defaultdict(float))]
    return [finding for finding in findings if isinstance(finding, BrokenRule)]


def _check_rules(day: Day, plan: Plan, previous: Plan | None) -> Iterator[Finding]:
    goods = balance(day)
    totals: Totals = defaultdict(float)
    yield from check_driving(day, goods, plan, totals)
    yield from check_doors(day, plan)
    yield from check_loading(day, goods, plan)
    yield from check_quantities(day, goods, plan, totals)
    yield from check_pins(day, goods, plan)
    yield from check_pallets(day, goods, plan, totals)
    yield from check_other_days(day, plan)
    yield from check_totals(day, plan, totals)
    yield from check_commitments(day, plan, previous)
