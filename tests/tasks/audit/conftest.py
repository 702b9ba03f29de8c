import pytest

from schemas import columns
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Plan, SolverRun
from tests import sites
from tests.tasks.audit.by_hand import COSTS, TABLES


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return sites.read_day(
        tmp_path_factory.mktemp("site"),
        settings={"dock": {"reload_minutes": 15}},
        trucks=sites.rows("trucks", T1={"max_trips": 2}),
    )


@pytest.fixture(scope="module")
def plan():
    tables = {
        name: columns.frame(schema, [dict(zip(schema.columns, row, strict=False)) for row in TABLES[name]])
        for name, schema in OUTPUT_TABLES.items()
    }
    return Plan(
        sites.DATE,
        **tables,
        breach_kg=0,
        leftover_kg=20,
        costs=COSTS | {"total": 400_000},
        solver=SolverRun("anneal", 0, 0, 0, 1),
    )
