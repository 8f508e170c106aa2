"""Text is legible in both themes: WCAG 2's contrast of 4.5 to 1."""

import pytest
from PySide6.QtGui import QColor

from emporion_client.qt.theme import THEMES

INKS = "text", "muted", "buy", "sell", "good", "warning", "bad", "link"
PAIRS = [
    *((ink, ground) for ink in INKS for ground in ("panel", "stripe")),
    *(("text", ground) for ground in ("selection", "good_tint", "warning_tint", "bad_tint")),
    *(("muted", ground) for ground in ("window", "control", "warning_tint")),
    ("warning", "warning_tint"),
    ("bad", "bad_tint"),
    ("white", "accent"),
]


def luminance(colour):
    parts = QColor(colour).getRgbF()[:3]
    red, green, blue = (p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("name", THEMES)
def test_every_ink_stands_out_from_its_grounds(name):
    def contrast(pair):
        darker, lighter = sorted(luminance(getattr(THEMES[name], each, each)) for each in pair)
        return (lighter + 0.05) / (darker + 0.05)

    assert {pair: round(contrast(pair), 2) for pair in PAIRS if contrast(pair) < 4.5} == {}
