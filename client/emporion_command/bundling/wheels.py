"""Fetches what a wheel needs on a target, at the locked versions. The lock holds more than that."""

import zipfile
from collections.abc import Iterable, Iterator
from email.parser import BytesHeaderParser
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from emporion_command.bundling.pip_runs import run_pip
from emporion_command.bundling.targets import Target
from emporion_shared.refusals import BadInput

_Need = tuple[str, str]  # a package, and one of its extras or ""


class Fetcher:
    def __init__(self, target: Target, lock: str, folder: Path) -> None:
        self._target, self._folder = target, folder
        lines = filter(None, (line.partition("#")[0].strip() for line in lock.splitlines()))
        self._pins: dict[str, str] = {
            canonicalize_name(pin.name): f"{pin.name}{pin.specifier}"
            for pin in map(Requirement, lines)
            if self._applies(pin)
        }

    def needed_by(self, wheel: Path) -> list[Path]:
        needs: set[_Need] = set()
        fresh = set(self._needs_of(wheel, ""))
        while fresh:
            needs |= fresh
            wheels = self.fetch(name for name, _ in fresh)
            further = (
                need for name, extra in fresh for need in self._needs_of(wheels[name], extra)
            )
            fresh = set(further) - needs
        return list(self.fetch(name for name, _ in needs).values())

    def fetch(self, names: Iterable[str]) -> dict[str, Path]:
        wanted = sorted(set(names))
        if unlocked := [name for name in wanted if name not in self._pins]:
            raise BadInput(f"requirements.lock: {unlocked[0]} has no version for {self._target}")
        fetched = self._fetched()
        if lacking := [self._pins[name] for name in wanted if name not in fetched]:
            run_pip(
                "download", "--dest", str(self._folder), "--only-binary=:all:",
                "--implementation=cp", f"--python-version={self._target.python}",
                *(f"--platform={tag}" for tag in self._target.system.tags), *lacking,
                failure=f"The packages for {self._target} could not be fetched: either the "
                "package index is out of reach, or one of them has no wheel for that system",
            )  # fmt: skip
            fetched = self._fetched()
        return {name: fetched[name] for name in wanted}

    def _fetched(self) -> dict[str, Path]:
        return {parse_wheel_filename(each.name)[0]: each for each in self._folder.glob("*.whl")}

    def _needs_of(self, wheel: Path, extra: str) -> Iterator[_Need]:
        with zipfile.ZipFile(wheel) as archive:
            names = (name for name in archive.namelist() if name.count("/") == 1)
            metadata = archive.read(next(n for n in names if n.endswith(".dist-info/METADATA")))
        for line in BytesHeaderParser().parsebytes(metadata).get_all("Requires-Dist", []):
            if self._applies(needed := Requirement(line), extra):
                yield from ((canonicalize_name(needed.name), e) for e in ("", *needed.extras))

    def _applies(self, requirement: Requirement, extra: str = "") -> bool:
        marker = requirement.marker
        return marker is None or marker.evaluate(self._target.markers | {"extra": extra})
