"""With this folder on PYTHONPATH, every process tells the time from a file, and waits only briefly."""

import datetime as dt
import os
import time
from pathlib import Path

from tasks.clock import Clock

Clock.now = lambda self: dt.datetime.fromisoformat(Path(os.environ["CLOCK_FILE"]).read_text())
Clock.sleep = lambda self, seconds: time.sleep(min(seconds, 0.5))
