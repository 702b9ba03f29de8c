"""A range of days, on threads or on a Dask cluster: backfill and simulation."""
