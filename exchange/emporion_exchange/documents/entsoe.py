"""The parts and codes that ENTSO-E's documents (IEC 62325-451) share."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from emporion_exchange.documents.markup import group, leaf, section
from emporion_shared.profiles import Profile

URN = "urn:iec62325.351:tc57wg16"
SYSTEM_OPERATOR, MARKET_OPERATOR, INFORMATION_RECEIVER = "A04", "A11", "A33"
ACTIVE_POWER, MEGAWATTS = "8716867000016", "MAW"
EVERY_POINT, CHANGES_ONLY = "A01", "A03"  # curve types

_NEIGHBOURS = {
    "AL": "10YAL-KESH-----5",
    "BG": "10YCA-BULGARIA-R",
    "IT": "10Y1001A1001A788",
    "MK": "10YMK-MEPSO----8",
    "TR": "10YTR-TEIAS----W",
}


def area_codes(profile: Profile) -> dict[str, str]:
    """The market's zones, and Greece's neighbours whether they are coupled or not."""
    zones = profile.zones
    return zones | {
        name: eic
        for name, eic in _NEIGHBOURS.items()
        if name not in zones and eic not in zones.values()
    }


def coded(name: str, eic: str | None) -> str:
    return leaf(f"{name}.mRID", eic, codingScheme="A01")


def party(name: str, eic: str, role: str) -> tuple[str, str]:
    name = f"{name}_MarketParticipant"
    return coded(name, eic), leaf(f"{name}.marketRole.type", role)


def created(moment: datetime) -> str:
    return leaf("createdDateTime", f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}")


def time_text(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%MZ}"


def interval(name: str, start: datetime, end: datetime) -> str:
    return group(name, leaf("start", time_text(start)), leaf("end", time_text(end)))


def period(start: datetime, minutes: int, name: str, values: Sequence[Decimal]) -> str:
    return section(
        "Period",
        interval("timeInterval", start, start + timedelta(minutes=minutes * len(values))),
        leaf("resolution", f"PT{minutes}M"),  # entsoe-py does not know PT1H
        *(
            group("Point", leaf("position", position), leaf(name, value))
            for position, value in enumerate(values, 1)
        ),
    )
