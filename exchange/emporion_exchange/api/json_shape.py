"""How deep and how wide JSON is, found with no loop over its bytes and before it is parsed."""

import re

DEEPEST, WIDEST = 32, 1000  # each unknown field would cost an error of its own

_JSON = re.compile(rb"\s*[\[{]")
_SHAPE_ALONE = bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b'[]{}":'))
_INNERMOST = re.compile(rb"\[:*+]")
_TOO_DEEP, _TOO_WIDE = b"[" * (DEEPEST + 1), b":" * (WIDEST + 1)


def fault_in_shape(body: bytes) -> str | None:
    """Other faults are left to the parser, which can say where they are."""
    if not _JSON.match(body):
        return None
    shape = body.replace(b"\\\\", b"").replace(b'\\"', b"").translate(*_SHAPE_ALONE)
    shape = b"".join(shape.replace(b'""', b"").split(b'"')[::2])  # what is outside strings
    for _ in range(DEEPEST):
        if _TOO_WIDE in shape:
            return f"A JSON object may have {WIDEST} fields at most"
        if _TOO_DEEP in shape:
            break
        shape, found = _INNERMOST.subn(b"", shape)
        if not found:
            return None
    return f"JSON may be nested {DEEPEST} deep at most" if b"[" in shape else None
