"""The travel table, from the real roads of an OSRM server."""
