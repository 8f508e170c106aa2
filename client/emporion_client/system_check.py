"""Whether a window can open here. Qt would abort; we say what to do instead."""

import ctypes
import os
import sys

# What Qt's wheels expect of a Linux system, with the Debian and Ubuntu package of each.
_ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxcb.so.1": "libxcb1",
}
_UNDER_X = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
}

NO_DISPLAY = (
    "no display can be reached, so no window can open. Run this on a desktop, or over `ssh -X`; "
    "or run `emporion mock --no-window` here and `emporion connect URL` on a desktop"
)


def obstacle() -> str | None:
    if sys.platform != "linux":
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    if not (platform or wayland or os.environ.get("DISPLAY")):
        return NO_DISPLAY
    return missing_libraries(under_x=platform == "xcb" or not (platform or wayland))


def missing_libraries(under_x: bool) -> str | None:
    if sys.platform != "linux":
        return None
    needed = _ALWAYS | (_UNDER_X if under_x else {})
    missing = {library: package for library, package in needed.items() if not _loads(library)}
    if not missing:
        return None
    return (
        f"the window needs system libraries that are missing: {', '.join(missing)}. "
        f"On Debian or Ubuntu: sudo apt install {' '.join(missing.values())}"
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
