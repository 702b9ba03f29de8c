"""One day: check it, plan or re-plan it, edit its plan by hand, publish a draft, restore a version."""
