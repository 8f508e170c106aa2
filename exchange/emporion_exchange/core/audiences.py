"""Whom a notice or a push is for."""

from emporion_shared.registry import Role

EVERYONE = "everyone"


def of_participant(participant: str) -> str:
    return f"participant:{participant}"


def of_role(role: Role) -> str:
    return f"role:{role}"


def of_zone(zone: str) -> str:
    return f"zone:{zone}"


def of_user(role: Role, participant: str | None) -> str:
    return of_role(role) if participant is None else of_participant(participant)


def participant_in(audience: str) -> str | None:
    kind, _, name = audience.partition(":")
    return name if kind == "participant" else None
