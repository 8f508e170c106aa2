"""Qt's own words. It ships no Greek, so those that the desk shows come from our catalogue."""

import struct

from emporion_shared.language import text_as

_WORDS = (
    text_as("Qt", "OK"),
    text_as("Qt", "Cancel"),
    text_as("Qt", "Open"),
    text_as("Qt", "Save"),
    text_as("Qt", "&Yes"),
    text_as("Qt", "&No"),
    text_as("Qt", "&Look in:"),
    text_as("Qt", "Back"),
    text_as("Qt", "Forward"),
    text_as("Qt", "Parent Directory"),
    text_as("Qt", "Create New Folder"),
    text_as("Qt", "List View"),
    text_as("Qt", "Detail View"),
    text_as("Qt", "Files of &type:"),
    text_as("Qt", "File &name:"),
    text_as("Qt", "&Open"),
    text_as("Qt", "&Save"),
    text_as("Qt", "Show "),
    text_as("Qt", "&Rename"),
    text_as("Qt", "&Delete"),
    text_as("Qt", "Show &hidden files"),
    text_as("Qt", "&New Folder"),
    text_as("Qt", "New Folder"),
    text_as("Qt", "Remove"),
    text_as("Qt", "Computer"),
    text_as("Qt", "Name"),
    text_as("Qt", "Size"),
    text_as("Qt", "Type"),
    text_as("Qt", "Date Modified"),
    text_as("Qt", "Drive"),
    text_as("Qt", "Folder"),
    text_as("Qt", "File"),
    text_as("Qt", "%1 already exists.\nDo you want to replace it?"),
    text_as("Qt", "%1\nFile not found.\nPlease verify the correct file name was given."),
    text_as("Qt", "%1\nDirectory not found.\nPlease verify the correct directory name was given."),
    text_as("Qt", "Are you sure you want to delete '%1'?"),
    text_as("Qt", "&Undo"),
    text_as("Qt", "&Redo"),
    text_as("Qt", "Cu&t"),
    text_as("Qt", "&Copy"),
    text_as("Qt", "&Paste"),
    text_as("Qt", "Delete"),
    text_as("Qt", "Select All"),
    text_as("Qt", "&Select All"),
    text_as("Qt", "&Step up"),
    text_as("Qt", "Step &down"),
    text_as("Qt", "List All Tabs"),
    text_as("Qt", "Detach Group"),
    text_as("Qt", "Close Tab"),
    text_as("Qt", "Close Active Tab"),
    text_as("Qt", "Close Group"),
    text_as("Qt", "Close Other Groups"),
    text_as("Qt", "Close Others"),
    text_as("Qt", "Detach"),
    text_as("Qt", "Close"),
)

_MAGIC = bytes.fromhex("3cb86418caef9c95cd211cbf60a1bddd")
_HASHES, _MESSAGES = 0x42, 0x69
_END, _TRANSLATION, _SOURCE = 1, 3, 6


def qm_file(language: str) -> bytes:
    """As lrelease would write it, with no contexts, so that a word counts wherever Qt uses it.

    A translator written in Python would be called from the file dialog's thread, and could hang.
    """
    places, messages = [], b""
    for words in _WORDS:
        source = words.template.encode()
        places.append((_elf_hash(source), len(messages)))
        messages += _block(_TRANSLATION, words.in_language(language).encode("utf-16-be"))
        messages += _block(_SOURCE, source) + bytes([_END])
    hashes = b"".join(struct.pack(">II", *place) for place in sorted(places))
    return _MAGIC + _block(_HASHES, hashes) + _block(_MESSAGES, messages)


def _block(tag: int, content: bytes) -> bytes:
    return struct.pack(">BI", tag, len(content)) + content


def _elf_hash(source: bytes) -> int:
    value = 0
    for byte in source:
        value = (value << 4) + byte
        value = (value ^ (value & 0xF0000000) >> 24) & 0x0FFFFFFF
    return value or 1
