"""Windows, closures and access as the spans in which a service may start."""

from typing import NamedTuple

from solver.problem import Problem
from solver.routes.access import may_call


class Span(NamedTuple):
    first: int
    last: int

    def holds(self, other: "Span") -> bool:
        return self.first <= other.first and other.last <= self.last


def open_spans(problem: Problem, trucks: list[int]) -> list[list[list[Span]]]:
    """By customer, then for each of `trucks`."""
    customers, allowed = problem.customers, may_call(problem)
    windows = map(Span, customers.earliest.tolist(), customers.latest.tolist())
    spans = [
        [[window] if allowed[customer, truck] else [] for truck in trucks]
        for customer, window in enumerate(windows)
    ]
    for customer, shuts, opens, applies in zip(*(problem.closures or ()), strict=True):
        last_before = int(shuts - customers.service[customer])
        for own, truck in zip(spans[customer], trucks, strict=True):
            if applies[truck]:
                before = [Span(first, min(last, last_before)) for first, last in own]
                after = [Span(max(first, int(opens)), last) for first, last in own]
                own[:] = sorted(span for span in before + after if span.first <= span.last)
    return spans
