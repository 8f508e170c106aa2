"""Names for files that every system accepts. Windows is the strictest."""

import re

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def portable_name(name: str) -> str:
    name = _FORBIDDEN.sub("-", name).rstrip(". ")
    return f"_{name}" if _DEVICE.match(name) else name
