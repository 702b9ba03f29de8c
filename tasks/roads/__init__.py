"""The travel table, from the real roads of an OSRM server."""

from tasks.roads.update import update_travel

__all__ = ["update_travel"]
