"""Whom a notice or a push is for."""

from emporion_shared.registry import Role

EVERYONE = "everyone"


def of_participant(participant: str) -> str:
    return f"participant:{participant}"


def of_role(role: Role) -> str:
    return f"role:{role}"


def of_zone(zone: str) -> str:
    return f"zone:{zone}"
