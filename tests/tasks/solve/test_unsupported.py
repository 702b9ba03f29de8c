from dataclasses import replace

import pytest

from schemas.errors import InputRefused
from solver.rules import Rule
from tasks.solve.unsupported import RULE_NAMES
from tests.sites import rows
from tests.tasks.planning import OPTIONS, plan_site


def test_every_rule_is_named_as_the_solver_names_it():
    assert {rule: str(name) for rule, name in RULE_NAMES.items()} == {rule: rule.value for rule in Rule}


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_a_refusal_has_the_solvers_english_and_is_translated(method):
    with pytest.raises(InputRefused) as refused:
        plan_site(trucks=rows("trucks", T1={"cost_per_hour": 60}), options=replace(OPTIONS, method=method))
    assert str(refused.value) == str(refused.value.__cause__)
    assert "chi phí theo giờ" in refused.value.message.render("vi")
