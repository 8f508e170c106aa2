"""What a practice market tells whoever started it, and the label on its folder."""

import os
from datetime import date, datetime
from pathlib import Path

import platformdirs
from pydantic import ValidationError

from emporion_shared.messages.common import Answer
from emporion_shared.messages.market import Entity
from emporion_shared.text_files import write_private

SESSION_SECONDS = 12 * 3600
USUAL_PORT = 8750
LABEL_FILE = "practice.json"
REAL_DAY_PROFILE = "real-day"  # the name of the profile that is fitted to a real day
LOCK_FILE = "lock"  # held by the exchange that runs on the folder


class Seat(Answer):
    user: str
    password: str
    role: str
    company: str | None
    entities: list[Entity]


class Ready(Answer):
    """The line that `mock --json` prints."""

    url: str
    accounts: list[Seat]
    invitation: str | None = None  # to a class
    scenario: str = ""  # its name
    standby: bool = False


class Label(Answer):
    """Lets the start window list a practice market without opening its journal."""

    scenario: str
    profile: str
    day: date
    time: datetime
    branch: int | None = None  # of a class
    host: str | None = None


def write_label(folder: Path, label: Label) -> None:
    write_private(folder / LABEL_FILE, label.model_dump_json())


def read_label(folder: Path) -> Label | None:
    try:
        return Label.model_validate_json((folder / LABEL_FILE).read_bytes())
    except (OSError, ValidationError):
        return None


def home_folder() -> Path:
    """Where practice markets are kept."""
    return Path(os.environ.get("EMPORION_HOME") or platformdirs.user_data_dir("Emporion", False))


def practice_folders() -> Path:
    return home_folder() / "practice"


def new_practice_folder() -> Path:
    return practice_folders() / f"{datetime.now().astimezone():%Y%m%d-%H%M%S}-{os.urandom(3).hex()}"
