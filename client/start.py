"""Opens Emporion from a clone: `python3 client/start.py [COMMAND ...]`.

The first run installs the locked dependencies into `.venv`. It needs only Python itself.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
OLDEST_PYTHON = (3, 11)


def install() -> None:
    """Does nothing if `.venv` was made from this lock file, for this folder."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Emporion needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    inputs = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted, stamp = hashlib.sha256(inputs).hexdigest(), VENV / "installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing Emporion into {VENV}. This happens once.", file=sys.stderr)
    _step(
        [sys.executable, "-m", "venv", "--clear", str(VENV)],
        "Python could not make a virtual environment. "
        "On Debian or Ubuntu: sudo apt install python3-venv",
    )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    _step(
        [*pip, "--no-deps", "--requirement", str(LOCK), "--editable", str(ROOT)],
        "The packages could not be installed; the lines above say why. Is the network up?",
    )
    # As pip does for a wheel, so that starting is quick even where Python writes no bytecode.
    packages = [str(ROOT / folder) for folder in ("client", "exchange", "shared")]
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", *packages], stdout=sys.stderr)
    stamp.write_text(wanted)


def hand_over(*arguments: str) -> None:
    """Become the environment's Python, so that signals and the exit code are its own."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the child too
    sys.exit(subprocess.call(command))


def _step(command: "list[str]", advice: str) -> None:
    if subprocess.call(command, stdout=sys.stderr):
        sys.exit(advice)


if __name__ == "__main__":
    install()
    hand_over("-P", "-m", "emporion_command", *sys.argv[1:])
