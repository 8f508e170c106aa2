"""The upkeep's own process. It answers with the damage that it found, or with why it failed."""

import logging
import os
import sys
from pathlib import Path

from emporion_exchange.runtime.child_process import end_with, take_job
from emporion_exchange.storage.database import Source, StorageError
from emporion_exchange.storage.journal import Journal
from emporion_exchange.storage.snapshots import Snapshot
from emporion_shared.refusals import BadInput


def main() -> None:
    logging.disable(logging.WARNING)  # the exchange has said these already
    job, way_back = take_job()
    if sys.platform != "win32":
        os.nice(19)
    end_with(_outcome(*job), way_back)


def _outcome(job: str, folder: Path, source: Source) -> list[str] | str:
    try:
        journal = Journal(source)
        if job == "check":
            return journal.broken_links()
        Snapshot(folder).renew(journal)
    except (BadInput, StorageError, OSError) as error:
        return str(error)
    return []


if __name__ == "__main__":
    main()
