"""The planner's pages. They hold no planning logic: each calls what its command calls."""
