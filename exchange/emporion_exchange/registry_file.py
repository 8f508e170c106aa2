"""The registry file, from which `emporion init` founds an exchange on the real clock."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from emporion_shared import registry
from emporion_shared.language import quoted
from emporion_shared.messages.common import Name
from emporion_shared.priorities import CATEGORY_NAMES
from emporion_shared.profiles import Profile
from emporion_shared.refusals import BadInput
from emporion_shared.registry import EntityKind, Registry, Role, VoltageLevel
from emporion_shared.settings_files import (
    MOST_BYTES,
    AcerSetting,
    EicSetting,
    MoneySetting,
    QuantitySetting,
    Section,
    parse_settings,
)
from emporion_shared.text_files import read_text

Capacity = Annotated[QuantitySetting, Field(ge=0)]


class _Entity(Section):
    id: Name
    name: Name
    kind: EntityKind
    zone: Name
    eic: EicSetting
    capacity: Capacity | None = None
    voltage_level: VoltageLevel | None = None
    priority: Name | None = None


class _Participant(Section):
    id: Name
    name: Name
    eic: EicSetting
    acer_code: AcerSetting
    financial_limit: Annotated[MoneySetting, Field(ge=0)]
    traders: tuple[Name, ...] = ()
    entities: tuple[_Entity, ...] = ()


class _Border(Section):
    source: Name = Field(alias="from")
    sink: Name = Field(alias="to")
    capacity: Capacity


class _File(Section):
    format: Literal[1]
    on_behalf_staff: tuple[Name, ...] = ()
    participants: tuple[_Participant, ...] = ()
    borders: tuple[_Border, ...] = ()


OPERATOR = registry.User("operator", Role.OPERATOR)


def read_registry(path: Path, profile: Profile) -> Registry:
    file = parse_settings(_File, read_text(path, MOST_BYTES), str(path))
    people = file.participants
    found = Registry(
        tuple(
            registry.Participant(p.id, p.name, p.eic, p.acer_code, p.financial_limit)
            for p in people
        ),
        tuple(registry.Entity(participant=p.id, **dict(e)) for p in people for e in p.entities),
        (
            OPERATOR,
            *(registry.User(name, Role.ON_BEHALF) for name in file.on_behalf_staff),
            *(registry.User(name, Role.TRADER, p.id) for p in people for name in p.traders),
        ),
        tuple(registry.Border(**dict(border)) for border in file.borders),
    )
    if faults := [*_repeats(found), *_misfits(found, profile)]:
        raise BadInput("\n".join(f"{path}: {fault}" for fault in faults))
    return found


def _repeats(found: Registry) -> Iterator[str]:
    for what, values in (
        ("participant", [p.id for p in found.participants]),
        ("entity", [e.id for e in found.entities]),
        ("user", [u.name for u in found.users]),
        ("EIC code", [p.eic for p in found.participants] + [e.eic for e in found.entities]),
        ("ACER code", [p.acer_code for p in found.participants]),
        ("border", [f"{b.source} to {b.sink}" for b in found.borders]),
    ):
        for value, count in Counter(values).items():
            if count > 1:
                yield f"the {what} {quoted(value)} is there {count} times"


def _misfits(found: Registry, profile: Profile) -> Iterator[str]:
    zones = ", ".join(profile.zones)
    for entity in found.entities:
        place = f"entity {quoted(entity.id)}"
        if entity.zone not in profile.zones:
            yield f"{place}: the zone {quoted(entity.zone)} is not one of the profile's ({zones})"
        if (entity.kind is EntityKind.LOAD_PORTFOLIO) != (entity.voltage_level is not None):
            yield f"{place}: a load portfolio, and nothing else, has a voltage_level (4.1.3.3(2))"
        if entity.priority is not None and entity.priority not in CATEGORY_NAMES:
            yield f"{place}: priority must be one of {', '.join(CATEGORY_NAMES)}"
    for border in found.borders:
        if border.source == border.sink or {border.source, border.sink} - profile.zones.keys():
            place = f"border from {quoted(border.source)} to {quoted(border.sink)}"
            yield f"{place}: it must join two of the profile's zones ({zones})"
