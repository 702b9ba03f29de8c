"""Step 7: make an audited plan its date's current version, or a draft, and keep its copies right."""

from tasks.publish.actuals import record_actuals
from tasks.publish.drafts import draft_folder, load_draft, save_draft
from tasks.publish.presentation import in_language, with_presentation
from tasks.publish.repair import repair_site, restore_day
from tasks.publish.staging import comparisons, presentation_digest, write_folder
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
    "draft_folder",
    "in_language",
    "keep",
    "load_draft",
    "next_number",
    "presentation_digest",
    "publish",
    "publish_chosen",
    "record_actuals",
    "refuse_if_overtaken",
    "repair_site",
    "restore_day",
    "save_draft",
    "unchanged",
    "with_presentation",
    "write_folder",
]
