"""What the solve step leans on: from tables to the solver's arrays and back, and re-planning."""
