"""Step 7: make an audited plan its date's current version, or a draft, and keep its copies right."""

from tasks.publish.drafts import draft_folder, load_draft, save_draft
from tasks.publish.repair import repair_site, restore_day
from tasks.publish.staging import backdrop, stage, with_presentation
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
    "backdrop",
    "draft_folder",
    "keep",
    "load_draft",
    "next_number",
    "publish",
    "publish_chosen",
    "refuse_if_overtaken",
    "repair_site",
    "restore_day",
    "save_draft",
    "stage",
    "unchanged",
    "with_presentation",
]
