"""The systems that a bundle can be built for."""

import platform
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from emporion_shared.refusals import BadInput

OLDEST_PYTHON = 11  # 3.11


@dataclass(frozen=True, slots=True)
class System:
    name: str
    sys_platform: str
    machine: str
    tags: tuple[str, ...]  # of wheels, for the oldest release that Qt's wheels run on


def _linux(machine: str, glibc: int) -> tuple[str, ...]:
    tags = (f"manylinux_2_{minor}_{machine}" for minor in range(glibc, 16, -1))
    return *tags, f"manylinux2014_{machine}"


SYSTEMS = {
    "windows": System("Windows (x64)", "win32", "AMD64", ("win_amd64",)),
    "macos": System("macOS 13+ (Apple silicon)", "darwin", "arm64", ("macosx_13_0_arm64",)),
    "linux": System("Linux (x64, glibc 2.34+)", "linux", "x86_64", _linux("x86_64", 34)),
    "linux-arm": System("Linux (ARM, glibc 2.39+)", "linux", "aarch64", _linux("aarch64", 39)),
}
_PLATFORM_SYSTEMS = {"win32": "Windows", "darwin": "Darwin", "linux": "Linux"}


@dataclass(frozen=True, slots=True)
class Target:
    system: System
    python: str  # such as 3.12

    def __str__(self) -> str:
        return f"Python {self.python}, {self.system.name}"

    @property
    def markers(self) -> dict[str, str]:
        """pip would judge a requirement's marker by the machine that it runs on."""
        late_release = f"{self.python}.99"
        return {
            "os_name": "nt" if self.system.sys_platform == "win32" else "posix",
            "sys_platform": self.system.sys_platform,
            "platform_system": _PLATFORM_SYSTEMS[self.system.sys_platform],
            "platform_machine": self.system.machine,
            "python_version": self.python,
            "python_full_version": late_release,
            "implementation_version": late_release,
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
        }


def targets_of(platforms: Sequence[str], pythons: Sequence[str]) -> list[Target]:
    """Every pair. What is not given is this machine's."""
    for name in platforms:
        if name not in SYSTEMS:
            raise BadInput(f"--platform: {name} is not one of {', '.join(SYSTEMS)}")
    for version in pythons:
        found = re.fullmatch(r"3\.([1-9]\d)", version, re.ASCII)
        if not found or int(found[1]) < OLDEST_PYTHON:
            raise BadInput(f"--python: {version} is not a version like 3.13, from 3.11 on")
    systems = [SYSTEMS[name] for name in platforms] or [_this_system()]
    versions = pythons or [f"3.{sys.version_info.minor}"]
    return list(dict.fromkeys(Target(each, version) for each in systems for version in versions))


def _this_system() -> System:
    for system in SYSTEMS.values():
        if (system.sys_platform, system.machine) == (sys.platform, platform.machine()):
            return system
    raise BadInput(
        f"--platform: there is no bundle for this machine ({sys.platform}, {platform.machine()}); "
        f"choose from {', '.join(SYSTEMS)}"
    )
