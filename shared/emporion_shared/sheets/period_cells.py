"""Periods: an MTU's number, a clock time, or a span of clock times."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from emporion_shared.language import quoted, text
from emporion_shared.sheets.cells import Cell, WrongCell

# Not 1.000, which may be a thousand.
_NUMBER = re.compile(r"0*([0-9]{1,4})(?:[.,](?:0|00|0{4,}))?")
_SCIENTIFIC = re.compile(r"[1-9](?:[.,][0-9]{1,15})?[eE]\+?0?[0-2]")
_TIME = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::00)?\s*(?:(AM|ΠΜ)|(PM|ΜΜ)|([AΑ])|([BΒ]))?")
_REPEATED_HOUR = re.compile(r"0?3 ?(?:([AΑ])|[BΒ])", re.IGNORECASE)  # of October's long night
_DURATION = re.compile(r"PT(\d\d)H(\d\d)M00S")  # an .ods file's 24:00
_DASH = re.compile(r"[-–—−]")
# Excel keeps a typed 24:00 as its day number 1.
_DAY_ONE = ("1899-12-31", "1900-01-01", "1904-01-02")


def read_period(cell: Cell, typed: str) -> str:
    if isinstance(cell, date | time | timedelta):
        times = [_typed_time(cell)]
    elif number := _NUMBER.fullmatch(typed):
        return number[1]
    elif _SCIENTIFIC.fullmatch(typed) and (whole := Decimal(typed.replace(",", "."))) % 1 == 0:
        return str(int(whole))
    elif repeated := _REPEATED_HOUR.fullmatch(typed):
        return "3A" if repeated[1] else "3B"
    elif duration := _DURATION.fullmatch(typed):
        times = [_clock(int(duration[1]) * 60 + int(duration[2]))]
    else:
        times = [_written_time(part) for part in _DASH.split(typed)]
    if not all(times) or len(times) > 2:
        words = text("{typed} is not a period such as 7, 06:00 or 06:00-09:00", typed=quoted(typed))
        raise WrongCell(words)
    return "-".join(times)


def _typed_time(cell: date | time | timedelta) -> str:
    if isinstance(cell, date):
        midnight = not isinstance(cell, datetime) or cell.time() == time()
        return "24:00" if midnight and cell.isoformat().startswith(_DAY_ONE) else ""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.combine(date.min, time())
    minutes, seconds = divmod(round(cell.total_seconds()), 60)
    return "" if seconds else _clock(minutes)


def _written_time(typed: str) -> str:
    if not (found := _TIME.fullmatch(typed.strip().upper().replace(".", ""))):
        return ""
    hour, minute, morning, afternoon, first_run, second_run = found.groups()
    hours = int(hour)
    if morning or afternoon:
        if hours > 12:
            return ""
        hours = hours % 12 + (12 if afternoon else 0)
    clock = _clock(hours * 60 + int(minute))
    return clock and clock + ("A" if first_run else "B" if second_run else "")


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}" if 0 <= minutes <= 24 * 60 else ""
