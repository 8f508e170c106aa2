"""Installs Emporion from this folder, once and with no internet, and opens it.

    python3 start.py [COMMAND ...]

It writes nothing here. It must still run on an old Python, to say that it is too old.
"""

from __future__ import annotations

import hashlib
import json
import os
import platform
import shutil
import signal
import sqlite3
import subprocess
import sys
import sysconfig
from contextlib import closing
from pathlib import Path
from typing import Any, NoReturn

HERE = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
# On Windows, what counts is the Python's own kind: 32 or 64 bits, and x64 under emulation.
MACHINE = sysconfig.get_platform().split("-")[-1].upper() if WINDOWS else platform.machine()
USUAL_BUILD = sys.implementation.name == "cpython" and not sysconfig.get_config_var(
    "Py_GIL_DISABLED"
)
HANDED_OVER = "EMPORION_OTHER_PYTHON"
# Debian's Python has no pip, so the bundle's own runs straight from its wheel.
RUN_PIP = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
    "runpy.run_module('pip', run_name='__main__')"
)


def main() -> None:
    for name in ("PYTHONPATH", "PYTHONHOME"):  # they would mix in other packages
        os.environ.pop(name, None)
    try:
        manifest = json.loads((HERE / "bundle.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        damaged("bundle.json")
    targets = [each for each in manifest["targets"] if each["platform"] == sys.platform]
    target = next(filter(fits, targets), None)
    if target is None:
        try_other_pythons(targets)
        misfit(manifest["targets"])
    try:
        python = installed(manifest, target["wheels"])
    except (OSError, sqlite3.Error) as error:
        stop(
            f"Emporion cannot be installed in {home()}: {error}. "
            "Set EMPORION_HOME to a folder that you can write to.",
            f"Το Emporion δεν μπορεί να εγκατασταθεί στο {home()}. "
            "Ορίστε στο EMPORION_HOME έναν φάκελο όπου μπορείτε να γράψετε.",
        )
    become(str(python), "-P", "-m", "emporion_command", *sys.argv[1:])


def fits(target: dict[str, Any]) -> bool:
    this = MACHINE, f"3.{sys.version_info[1]}"
    return USUAL_BUILD and (target["machine"], target["python"]) == this


def try_other_pythons(targets: list[dict[str, Any]]) -> None:
    """One that fits may be installed beside this one."""
    for each in targets if HANDED_OVER not in os.environ else ():
        other = ["py", f"-{each['python']}"] if WINDOWS else [f"python{each['python']}"]
        path = shutil.which(other[0])
        if path and not subprocess.run([path, *other[1:], "-V"], capture_output=True).returncode:
            os.environ[HANDED_OVER] = "yes"
            become(path, *other[1:], str(HERE / "start.py"), *sys.argv[1:])


def misfit(targets: list[dict[str, Any]]) -> NoReturn:
    kind = "Python" if USUAL_BUILD else f"{platform.python_implementation()} (an unusual build)"
    this = f"{kind} {platform.python_version()}, {platform.system()} ({MACHINE})"
    fitting = "".join(f"\n  - {each['name']}" for each in targets)
    stop(
        f"This is {this}, but the folder was made for:{fitting}\n"
        "Install such a Python, or ask for a folder that is made for this computer.",
        f"Εδώ υπάρχει {this}, αλλά ο φάκελος φτιάχτηκε για:{fitting}\n"
        "Εγκαταστήστε μια τέτοια Python ή ζητήστε φάκελο για αυτόν τον υπολογιστή.",
    )


def home() -> Path:
    """Short, since Windows limits a path's length; and not AppData, which its Store redirects."""
    chosen = os.environ.get("EMPORION_HOME")
    return Path(chosen).resolve() / "installed" if chosen else Path.home() / ".emporion"


def installed(manifest: dict[str, Any], wheels: list[str]) -> Path:
    """Its Python. The environment is named for its contents, so the bundle may move."""
    contents = [sys.base_prefix, *(manifest["sha256"][name] for name in wheels)]
    folder = home() / hashlib.sha256(json.dumps(contents).encode()).hexdigest()[:8]
    python = folder / ("Scripts/python.exe" if WINDOWS else "bin/python")
    home().mkdir(parents=True, exist_ok=True)
    # A second double click waits here. SQLite's lock is portable, and ends with its process.
    with closing(sqlite3.connect(str(home() / "lock"), timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not (python.exists() and (folder / "complete").exists()):
            for name in (manifest["installer"], *wheels):
                check(name, manifest["sha256"][name])
            install(folder, python, manifest["installer"], wheels)
            (folder / "complete").touch()
    return python


def check(name: str, sha256: str) -> None:
    try:
        whole = hashlib.sha256((HERE / "wheels" / name).read_bytes()).hexdigest() == sha256
    except OSError:
        whole = False
    if not whole:
        damaged(f"wheels/{name}")


def install(folder: Path, python: Path, installer: str, wheels: list[str]) -> None:
    print(f"Installing Emporion into {folder}. This happens once.", file=sys.stderr)
    print("Το Emporion εγκαθίσταται. Αυτό γίνεται μία φορά.", file=sys.stderr, flush=True)
    pip = [str(python), "-I", "-c", RUN_PIP, str(HERE / "wheels" / installer), "--isolated"]
    options = ["--no-index", "--no-deps", "--ignore-installed", "--no-cache-dir", "--quiet"]
    options += ["--disable-pip-version-check", "--no-warn-script-location"]
    for command in (
        [sys.executable, "-I", "-m", "venv", "--clear", "--without-pip", str(folder)],
        [*pip, "install", *options, *(str(HERE / "wheels" / name) for name in wheels)],
    ):
        unconfigured = dict(os.environ, PIP_CONFIG_FILE=os.devnull)
        if subprocess.call(command, stdout=sys.stderr, env=unconfigured):
            stop(
                "The installation failed; the lines above say why. A wheel that is not supported "
                "means that this system is older than README.txt allows.",
                "Η εγκατάσταση απέτυχε· η αιτία φαίνεται παραπάνω. Αν ένα wheel δεν υποστηρίζεται, "
                "το σύστημα είναι παλαιότερο από όσα αναφέρει το README.txt.",
            )


def become(*command: str) -> NoReturn:
    """So that signals and the exit code are the command's own."""
    if not WINDOWS:
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the child too
    sys.exit(subprocess.call(command))


def damaged(name: str) -> NoReturn:
    stop(
        f"{HERE / name} is missing or damaged. Copy the whole folder again; unpack a ZIP first.",
        f"Το {name} λείπει ή έχει αλλοιωθεί. Αντιγράψτε ξανά ολόκληρο τον φάκελο· "
        "αν είναι ZIP, αποσυμπιέστε τον πρώτα.",
    )


def stop(english: str, greek: str) -> NoReturn:
    sys.exit(f"{english}\n\n{greek}")


if __name__ == "__main__":
    main()
