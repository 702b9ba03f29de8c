"""The watch over the night's promise: a whole plan, or an alarm. Its process never imports Prefect."""
