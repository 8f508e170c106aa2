"""What the exchange keeps on disk: the journal of facts, and credentials apart from it."""

import importlib
import sys


def _load_sqlite_utils() -> None:
    """Where pandas is installed it would load that too, which adds 0.3 s to every start."""
    hidden = [name for name in ("numpy", "pandas") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        importlib.import_module("sqlite_utils")
    finally:
        for name in hidden:
            del sys.modules[name]


_load_sqlite_utils()
