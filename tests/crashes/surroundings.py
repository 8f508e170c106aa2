"""What a served exchange finds around it: a system clock that the test sets, and a log file."""

import os
import sys
from datetime import UTC, datetime, timedelta


def set_clock(scratch, moment):
    """It runs on from there."""
    unfinished = scratch / "clock.part"
    unfinished.write_text(str((moment - datetime.now(UTC)).total_seconds()))
    unfinished.replace(scratch / "clock")


def surround(scratch):
    from emporion_exchange.runtime import clocks, writer
    from emporion_exchange.storage import journal

    class Shifted(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) + timedelta(seconds=float((scratch / "clock").read_text()))

        fromisoformat = datetime.fromisoformat

    clocks.datetime = writer.datetime = journal.datetime = Shifted
    os.dup2(os.open(scratch / "log", os.O_WRONLY | os.O_APPEND | os.O_CREAT), sys.stderr.fileno())
