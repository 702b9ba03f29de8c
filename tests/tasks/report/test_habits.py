from dataclasses import replace

import pandas as pd

from tasks.report import page_templates, plan_values, trend_values


def shown(template, values):
    return page_templates("en").get_template(template).render(values)


def test_the_report_gives_the_share_kept_only_where_trucks_are_usual(ruled):
    usual = pd.DataFrame({"customer_id": ["C2", "C3"], "truck_id": ["T1", "T1"]})
    steady = replace(ruled, day=replace(ruled.day, usual_trucks=usual))
    assert "Kept their truck: 50%" in shown("report/figures.html", plan_values(steady))
    assert "Kept their truck" not in shown("report/figures.html", plan_values(ruled))


def test_so_do_the_trends(ruled):
    day, dock = {"plan_date": ruled.plan.date, "status": "ok"}, {"dock": ruled.day.settings.dock}
    steady = day | {"kept_customers": 7, "habit_customers": 8}
    assert "4 Jan: 87.5%" in shown("trends/sections.html", trend_values([steady]) | dock)
    assert "Kept their truck" not in shown("trends/sections.html", trend_values([day]) | dock)
