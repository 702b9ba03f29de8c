"""Step 7: make an audited plan its date's current version, or a draft, and keep its copies right."""

from tasks.publish.actuals import record_actuals
from tasks.publish.drafts import draft_folder, load_draft, save_draft
from tasks.publish.held_goods import do_not_deliver, held_picks, loads_held_goods, sends_held_goods
from tasks.publish.presentation import in_language, with_presentation
from tasks.publish.repair import repair_site, restore_day
from tasks.publish.staging import comparisons, presentation_digest, write_folder
from tasks.publish.stale_plans import stale_dates, stale_warning
from tasks.publish.step import (
    Overtaken,
    Published,
    keep,
    next_number,
    publish,
    publish_chosen,
    refuse_if_overtaken,
    unchanged,
)

__all__ = [
    "Overtaken",
    "Published",
    "comparisons",
    "do_not_deliver",
    "draft_folder",
    "held_picks",
    "in_language",
    "keep",
    "load_draft",
    "loads_held_goods",
    "next_number",
    "presentation_digest",
    "publish",
    "publish_chosen",
    "record_actuals",
    "refuse_if_overtaken",
    "repair_site",
    "restore_day",
    "save_draft",
    "sends_held_goods",
    "stale_dates",
    "stale_warning",
    "unchanged",
    "with_presentation",
    "write_folder",
]
