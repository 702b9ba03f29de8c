"""Making the process start and end quickly. Most of a short run goes on loading libraries."""

import atexit
import gc
import sys

OBJECTS_BETWEEN_COLLECTIONS = 500_000
UNUSED_EXTRAS = "hypothesis", "scipy.linalg"
"""pandera and numba load these wherever they are installed, for features that crossdock never uses."""


def start_quickly() -> None:
    """Collect garbage less often, and keep libraries from loading extras that are never used."""
    # Libraries are lasting objects, so there is no garbage to find while they load, or at exit.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    for name in UNUSED_EXTRAS:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]
