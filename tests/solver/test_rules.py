from dataclasses import replace

import pytest

from solver import Budget, exact, paper, solve
from solver.rules import Rule, rules_in_use
from solver.solution import Unsupported
from tests.solver.days import DAY_RULES, EVERY_RULE, HAND_RULES, random_day


def test_every_rule_is_noticed():
    days = [
        replace(random_day(seed, (*EVERY_RULE, *HAND_RULES, *DAY_RULES)), move_cost=1.0) for seed in range(10)
    ]
    assert {rule for day in days for rule in rules_in_use(day)} == set(Rule)


@pytest.mark.parametrize(("method", "module"), [("exact", exact), ("paper", paper)])
def test_a_method_refuses_a_rule_that_it_does_not_list(method, module, monkeypatch):
    monkeypatch.setattr(module, "KEPT_RULES", module.KEPT_RULES - {Rule.LEFTOVER_COST})
    with pytest.raises(Unsupported, match=r"leftover_cost.*--method anneal"):
        solve(replace(random_day(0), leftover_cost=5.0), Budget(), 0, method=method)
