"""Telling a damaged workbook from a fault of our own, among all that the libraries raise."""

import zipfile
import zlib
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError

_DAMAGE = (
    CalamineError, zipfile.BadZipFile, zlib.error, ParseError, ExpatError,
    EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError,
)  # fmt: skip


def is_damage(error: BaseException) -> bool:
    # A panic in calamine is no Exception, and its class cannot be imported.
    return isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException"
