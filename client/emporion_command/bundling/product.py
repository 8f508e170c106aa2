"""Emporion's own wheel, and the lock that came with it."""

import base64
import csv
import hashlib
import io
import zipfile
from importlib.metadata import Distribution, distribution
from pathlib import Path

import emporion_resources
from emporion_command.bundling.pip_runs import run_pip
from emporion_shared.refusals import BadInput

_LOCK = "requirements.lock"
_INSTALLERS_OWN = ("INSTALLER", "RECORD", "REQUESTED", "direct_url.json", "uv_cache.json")


def product_into(folder: Path) -> tuple[Path, str]:
    """The wheel, and the lock's text. A clone is built, and an installed wheel packed again."""
    clone = emporion_resources.ROOT.parents[1]
    if (clone / "resources" / "emporion_resources") == emporion_resources.ROOT:
        failure = f"{clone}: Emporion's own wheel could not be built"
        run_pip("wheel", "--wheel-dir", str(folder), str(clone), failure=failure)
        return next(folder.glob("emporion-*.whl")), (clone / _LOCK).read_text(encoding="utf-8")
    installed = distribution("emporion")
    if (lock := installed.read_text(f"extra_metadata/{_LOCK}")) is None:
        raise BadInput(f"this copy of Emporion lacks its {_LOCK}; install it again")
    return repacked(installed, folder), lock


def repacked(installed: Distribution, folder: Path) -> Path:
    """The wheel that a pure-Python distribution was installed from."""
    stem = f"{installed.name}-{installed.version}"
    wheel, record = folder / f"{stem}-py3-none-any.whl", io.StringIO()
    lines = csv.writer(record, lineterminator="\n")
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(installed.files or ()):
            made_here = file.parts[0] == ".." or file.suffix == ".pyc"  # scripts and bytecode
            if made_here or (file.parent.suffix == ".dist-info" and file.name in _INSTALLERS_OWN):
                continue
            content = file.read_binary()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            archive.writestr(zipfile.ZipInfo(str(file)), content, zipfile.ZIP_DEFLATED)
            lines.writerow((file, f"sha256={digest.decode()}", len(content)))
        lines.writerow((name := f"{stem}.dist-info/RECORD", "", ""))
        archive.writestr(zipfile.ZipInfo(name), record.getvalue(), zipfile.ZIP_DEFLATED)
    return wheel
