"""The light and dark themes. Buy is blue and sell orange, which stay apart in colour blindness."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

import emporion_resources
from emporion_shared.orders import Side

ICONS = emporion_resources.ROOT / "icons"


@dataclass(frozen=True, slots=True)
class Theme:
    window: str
    panel: str
    stripe: str
    control: str
    line: str
    edge: str
    text: str
    muted: str
    faint: str
    accent: str
    link: str
    selection: str
    buy: str
    sell: str
    good: str
    warning: str
    bad: str
    good_tint: str
    warning_tint: str
    bad_tint: str
    series: tuple[str, ...]
    practice: str = "#f5b324"

    def of_side(self, side: Side) -> str:
        return self.buy if side is Side.BUY else self.sell

    def of_series(self, index: int) -> str:
        return self.series[index % len(self.series)]


THEMES = {
    "light": Theme(
        window="#e9edf2", panel="#ffffff", stripe="#f4f6f9", control="#ffffff", line="#dfe4ea",
        edge="#c3cbd5", text="#1b2430", muted="#5b6776", faint="#98a2af", accent="#1f62d0",
        selection="#d3e3fb", buy="#1667c7", sell="#b8500a", good="#17773d", warning="#946200",
        bad="#c42b2b", good_tint="#dff3e5", warning_tint="#fff3d1", bad_tint="#fde1e1",
        series=("#1b3a6b", "#0f9488", "#a855c7", "#c99700", "#d1495b", "#6b7a8c"), link="#1f62d0",
    ),
    "dark": Theme(
        window="#11151b", panel="#1a2029", stripe="#1f2631", control="#242c38", line="#2c3542",
        edge="#3e4a5b", text="#e3e8ef", muted="#9aa6b6", faint="#667284", accent="#2f6fd8",
        selection="#27436e", buy="#6cb4ff", sell="#ffa552", good="#5fcf8b", warning="#f0c04d",
        bad="#ff7b7b", good_tint="#173626", warning_tint="#3a3014", bad_tint="#48222a",
        series=("#e3e8ef", "#3fd0c0", "#cf9bf0", "#f0c04d", "#ff8fa0", "#8d9bb0"), link="#6cb4ff",
    ),
}  # fmt: skip

_in_use: Theme | None = None


def theme() -> Theme:
    return _in_use or THEMES["light"]


def use_theme(name: str = "") -> None:
    """Any other name than "light" or "dark" follows the system. Plots must then be built anew."""
    global _in_use
    dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = THEMES.get(name, THEMES["dark" if dark else "light"])
    if chosen is _in_use:
        return
    _in_use = chosen
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    app.setPalette(_palette(chosen))
    sheet = Template((emporion_resources.ROOT / "desk.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(sheet.safe_substitute(asdict(chosen), icons=ICONS.as_posix()))


def _palette(colours: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.control), QColor(colours.window))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText), colours.text),
        ((role.Base, role.Light), colours.panel),
        ((role.AlternateBase,), colours.stripe),
        ((role.Highlight,), colours.selection),
        ((role.PlaceholderText,), colours.muted),
        ((role.Link,), colours.link),
        ((role.Accent,), colours.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette
