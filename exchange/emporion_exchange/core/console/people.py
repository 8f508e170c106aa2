"""Messages, users and access points (2.3.1(1), 2.3.3, 3.9.1(4)), and the review of alerts."""

from dataclasses import replace

from emporion_exchange.core import audiences, facts, visits
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import AccessPointSet, AlertReviewed
from emporion_exchange.core.continuous_entry import deactivate_all
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.surveillance import alerts_of
from emporion_shared.console import VERDICTS
from emporion_shared.language import text
from emporion_shared.refusals import Conflict, NotFound
from emporion_shared.registry import Registry, Role


def broadcast(doing: Doing) -> None:
    told = [audiences.of_participant(doing.participant.id)] if doing["participant"] else []
    words = text("From the exchange: {message}", message=doing.reason)
    doing.tell(
        words, None, *told, level="warning" if doing.flag("urgent", if_empty=False) else "info"
    )


def acknowledge(doing: Doing) -> None:
    words = text(
        "{user} has acknowledged the alarms: {reason}", user=doing.caller.user, reason=doing.reason
    )
    doing.tell(words, "2.3.1(1)", audiences.of_role(Role.OPERATOR), level="info")


def cut_off(doing: Doing) -> None:
    user = doing.user
    if user.name == doing.caller.user:
        raise Conflict("own_user", text("You cannot cut yourself off"), field="user")
    doing.concerned = user.participant
    doing.facts.append(facts.Registered(Registry(users=(replace(user, enabled=False),))))
    doing.effects.append(
        text(
            "{user} is logged out everywhere, and stays out until enabled again under Users",
            user=user.name,
        )
    )
    if user.role is Role.TRADER:
        stopped = deactivate_all(doing.state, Caller(user.name, user.role, user.participant), False)
        doing.facts += stopped.facts
        doing.effects.append(
            text("Their continuous orders that are deactivated: {count}", count=len(stopped.answer))
        )
    for point, visit in doing.state.oversight.access_points.items():
        if visit and visit.began.user == user.name:
            doing.facts += visits.ending(doing.state, point, doing.now)
    if user.participant:
        words = text(
            "The exchange has cut off your user {user}. Reason: {reason}",
            user=user.name,
            reason=doing.reason,
        )
        doing.tell(words, "3.9.1(4)", audiences.of_participant(user.participant))


def add_access_point(doing: Doing) -> None:
    if doing["name"] in doing.state.oversight.access_points:
        raise Conflict("name_taken", text("There is an access point of that name"), field="name")
    doing.facts.append(AccessPointSet(doing["name"], True))
    doing.effects.append(
        text(
            "{name} gets a key, which is shown once, to be typed at that workstation",
            name=doing["name"],
        )
    )


def remove_access_point(doing: Doing) -> None:
    if doing["name"] not in doing.state.oversight.access_points:
        raise NotFound("unknown_access_point", text("There is no such access point"), field="name")
    doing.facts += [
        *visits.ending(doing.state, doing["name"], doing.now),
        AccessPointSet(doing["name"], False),
    ]
    doing.effects.append(
        text(
            "The key of {name} stops working, and whoever is there is logged out",
            name=doing["name"],
        )
    )


def review_alert(doing: Doing) -> None:
    alert = next(
        (each for each in alerts_of(doing.state, doing.day) if each.id == doing["id"]), None
    )
    if alert is None:
        raise NotFound("unknown_alert", text("There is no such alert"), field="id")
    doing.facts.append(AlertReviewed(doing.day.date, alert.id, doing["verdict"], doing.reason))
    doing.effects.append(
        text("{finding}: {alert}", finding=VERDICTS[doing["verdict"]], alert=alert.words)
    )
