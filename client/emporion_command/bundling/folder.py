"""The bundle's folder: the wheels, a list of them for each target, the scripts and a read-me."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import emporion_resources
from emporion_command.bundling.targets import Target
from emporion_command.bundling.wheels import Fetcher
from emporion_shared.refusals import BadInput

MANIFEST = "bundle.json"

_TEMPLATES = emporion_resources.ROOT / "bundle"

Product = Callable[[Path], tuple[Path, str]]  # makes its wheel in a folder, and gives its lock


def build(
    out: Path, targets: Sequence[Target], product: Product, tell: Callable[[str], None]
) -> int:
    """Gives the bundle's size in bytes. An earlier one stays whole until all is fetched."""
    try:
        if out.exists() and any(out.iterdir()) and not (out / MANIFEST).is_file():
            raise BadInput(f"{out}: it holds other files; choose a new folder")
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            own, lock = product(Path(scratch))
            wheels: dict[Target, list[Path]] = {}
            for number, target in enumerate(targets):
                tell(f"Fetching the packages for {target}")
                fetcher = Fetcher(target, lock, Path(scratch, str(number)))
                wheels[target] = [own, *fetcher.needed_by(own)]
            _write(out, wheels, installer=fetcher.fetch(["pip"])["pip"])
        return sum(wheel.stat().st_size for wheel in (out / "wheels").iterdir())
    except OSError as error:
        raise BadInput(f"{error.filename or out}: {error.strerror or error}") from None


def _write(out: Path, wheels: dict[Target, list[Path]], installer: Path) -> None:
    files = {each.name: each for own in ([installer], *wheels.values()) for each in own}
    manifest = {
        "installer": installer.name,
        "targets": [
            {
                "name": str(target),
                "platform": target.system.sys_platform,
                "machine": target.system.machine,
                "python": target.python,
                "wheels": [each.name for each in own],
            }
            for target, own in wheels.items()
        ],
        "sha256": {name: hashlib.sha256(f.read_bytes()).hexdigest() for name, f in files.items()},
    }
    # First, so that a build that is cut short can be run again on the same folder.
    (out / MANIFEST).write_text(json.dumps(manifest, indent=2), encoding="utf-8")
    (out / "wheels").mkdir(exist_ok=True)
    for earlier in (out / "wheels").glob("*.whl"):
        earlier.unlink()
    for name, file in files.items():
        shutil.copyfile(file, out / "wheels" / name)
    _write_scripts(out, list(wheels))


def _write_scripts(out: Path, targets: list[Target]) -> None:
    def template(name: str) -> str:
        return (_TEMPLATES / name).read_text(encoding="utf-8")

    (out / "start.py").write_text(template("start.py"), "utf-8", newline="\n")
    (out / "Emporion.bat").write_text(template("Emporion.bat"), "ascii", newline="\r\n")
    systems = "\n".join(f"  - {target}" for target in targets)
    read_me = template("README.txt").replace("{systems}", systems)
    (out / "README.txt").write_text(read_me, "utf-8-sig", newline="\r\n")  # for Notepad
