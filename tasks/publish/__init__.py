"""Step 7: make an audited plan its date's current version, and keep its copies right."""

from tasks.publish.repair import repair_site, restore_day
from tasks.publish.staging import stage
from tasks.publish.step import Published, publish, unchanged

__all__ = ["Published", "publish", "repair_site", "restore_day", "stage", "unchanged"]
