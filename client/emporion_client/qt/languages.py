"""The desk's language: whose choice counts, and Qt's own words in it."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLocale, QTranslator

from emporion_client.qt.qt_words import qm_file
from emporion_client.qt.widgets import Choice
from emporion_shared.language import LANGUAGES, choose_language, spoken, tr
from emporion_shared.launch import home_folder

_LOCALES = {"en": QLocale("en_GB"), "el": QLocale("el_GR")}


def qt_locale() -> QLocale:
    """For the names of days and months."""
    return _LOCALES[spoken()]


def use_language(language: str = "") -> None:
    """Any other than a known one follows this machine. Windows must then be built anew."""
    if spoken() != "en":
        QCoreApplication.removeTranslator(_translator(spoken())[0])
    choose_language(language if language in LANGUAGES else machine_language())
    QLocale.setDefault(qt_locale())
    if spoken() != "en":
        QCoreApplication.installTranslator(_translator(spoken())[0])


def machine_language() -> str:
    """The one that was last chosen here, or else the system's."""
    with suppress(OSError, UnicodeError):
        if (chosen := _choice_file().read_text(encoding="utf-8").strip()) in LANGUAGES:
            return chosen
    wanted = (name.partition("-")[0] for name in QLocale.system().uiLanguages())
    return next((each for each in wanted if each in LANGUAGES), "en")


def remember_language(language: str) -> None:
    with suppress(OSError):  # it then holds until the desk is closed
        home_folder().mkdir(parents=True, exist_ok=True)
        _choice_file().write_text(language, encoding="utf-8")


def language_choice(chosen: Callable[[str], object]) -> Choice[str]:
    choice: Choice[str] = Choice(tr("Language"), lambda: chosen(choice.value))
    choice.offer(LANGUAGES.items())
    choice.show_value(spoken())
    return choice


def _choice_file() -> Path:
    return home_folder() / "language"


@cache
def _translator(language: str) -> tuple[QTranslator, bytes]:
    """With its data, which Qt does not copy."""
    translator, data = QTranslator(), qm_file(language)
    translator.load(data)
    return translator, data
