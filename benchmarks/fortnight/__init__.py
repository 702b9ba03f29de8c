"""The targets for several days: fair turns, steady drivers, looking ahead and the forecast."""
