"""What must hold across the registry once a change is made."""

from collections import Counter
from collections.abc import Iterator

from emporion_exchange.core.bans import admission_for
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.membership import unmet_conditions
from emporion_exchange.core.records import Order
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import Text, quoted, text
from emporion_shared.participation import (
    ENTITY_DETAILS,
    HOLDERS,
    PARTICIPANT_ROLES,
    RES,
    ROLE_CAPACITIES,
    holds,
)
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, EntityKind, Participant, Role, Standing, User
from emporion_shared.registry_words import CAPACITIES, KINDS, ROLES
from emporion_shared.tables.registry import ENTITIES, PARTICIPANTS, USERS

_ONWARD = Standing.APPLIED, Standing.APPROVED, Standing.ACTIVE
_OF_RES_OPERATOR = {
    *RES, EntityKind.RES_UNDER_TEST, EntityKind.FEED_IN, EntityKind.ROOFTOP, EntityKind.CHP_UNIT
}  # fmt: skip

Found = tuple[str, str, Refusal]  # the table, the key of the row that is to blame, and why


class Draft:
    """The registry as it would be."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.participants = dict(state.participants)
        self.entities = dict(state.entities)
        self.users = dict(state.users)
        self.rows: dict[tuple[str, str], int] = {}  # by table and key

    def sent(self, table: str, key: str | None) -> bool:
        return (table, key) in self.rows


def keeps(caller: Caller, entity: Entity) -> bool:
    """The RES operator trades too, so it has no sight of other kinds."""
    if caller.role is Role.RES_OPERATOR:
        return entity.kind in _OF_RES_OPERATOR
    return caller.role in ENTITIES.senders


def faults_in(draft: Draft, caller: Caller) -> Iterator[Found]:
    state = draft.state
    yield from _repeated_codes(draft)
    for key, participant in draft.participants.items():
        if participant != (before := state.participants.get(key)):
            for refusal in _participant_faults(state, participant, before):
                yield PARTICIPANTS.name, key, refusal
        if participant.active:
            yield from _lost_conditions(draft, participant)
    for key, entity in draft.entities.items():
        if draft.sent(ENTITIES.name, key) and not _may_send(
            caller, entity, state.entities.get(key)
        ):
            words = text("The RES operator registers only RES and CHP")
            yield ENTITIES.name, key, _wrong("kind", words, "4.2.2.2")
            continue
        if entity != state.entities.get(key):
            for refusal in _entity_faults(draft, entity):
                yield ENTITIES.name, key, refusal
        owner = draft.participants.get(entity.participant)
        if owner and entity.in_service and not holds(owner, HOLDERS[entity.kind]):
            yield from _blamed(draft, ENTITIES.name, key, owner, _may_not_hold(owner, entity))
    for key, user in draft.users.items():
        if user != state.users.get(key):
            for refusal in _user_faults(draft, user):
                yield USERS.name, key, refusal
        owner, needed = (
            draft.participants.get(user.participant or ""),
            ROLE_CAPACITIES.get(user.role),
        )
        if owner and needed and user.enabled and needed not in owner.capacities:
            words = text(
                "For the user {user}, {name} needs the capacity: {capacity}",
                user=user.name, name=owner.name, capacity=CAPACITIES[needed],
            )  # fmt: skip
            yield from _blamed(draft, USERS.name, key, owner, _wrong("role", words, "3.2(2)"))


def _may_send(caller: Caller, new: Entity, old: Entity | None) -> bool:
    """Even an unchanged row is refused, or another's record could be guessed cell by cell."""
    own_as_read = new == old and new.participant == caller.participant
    return own_as_read or (keeps(caller, new) and keeps(caller, old or new))


def _blamed(
    draft: Draft, table: str, key: str, owner: Participant, why: Refusal
) -> Iterator[Found]:
    if draft.sent(table, key):
        yield table, key, why
    elif draft.sent(PARTICIPANTS.name, owner.id):
        why.field = "capacities"
        yield PARTICIPANTS.name, owner.id, why


def _repeated_codes(draft: Draft) -> Iterator[Found]:
    """3.3(4): a participant's identity is its own."""
    coded = [
        *((PARTICIPANTS.name, p.id, "eic", p.eic) for p in draft.participants.values()),
        *((PARTICIPANTS.name, p.id, "acer_code", p.acer_code) for p in draft.participants.values()),
        *((ENTITIES.name, e.id, "eic", e.eic) for e in draft.entities.values() if e.in_service),
        *(
            (ENTITIES.name, e.id, "border", f"{e.participant}: {e.zone}–{e.border}")
            for e in draft.entities.values()
            if e.border and e.in_service
        ),
    ]
    counts = Counter(code for *_, code in coded)
    for table, key, column, code in coded:
        if counts[code] > 1 and draft.sent(table, key):
            yield table, key, _wrong(column, text("{code} is registered twice", code=quoted(code)))


def _participant_faults(
    state: State, new: Participant, old: Participant | None
) -> Iterator[Refusal]:
    was = old.status if old else Standing.APPLIED
    if new.status is not was and not (
        was in _ONWARD and new.status in _ONWARD[_ONWARD.index(was) :]
    ):
        words = text("A table can approve and activate; other steps are taken one by one")
        yield _wrong("status", words, "3.4.3")
    if old and set(old.markets) - set(new.markets):
        orders = (o for day in state.days.values() for o in day.holdings[new.id].orders if o.live)
        markets = {o.placed.market if isinstance(o, Order) else CONTINUOUS for o in orders}
        if {admission_for(market) for market in markets} - set(new.markets):
            yield _wrong("markets", text("It has live orders in the market that it would leave"))


def _lost_conditions(draft: Draft, participant: Participant) -> Iterator[Found]:
    """3.3(3). The row to blame is its own, or that of the trader or the member that it lost."""
    state, key = draft.state, participant.id
    causes = [
        (PARTICIPANTS.name, key),
        *((USERS.name, user.name) for user in state.users.values() if user.participant == key),
        (PARTICIPANTS.name, participant.clearing_member or ""),
    ]
    if not (sent := [cause for cause in causes if draft.sent(*cause)]):
        return
    known: set[str] = set()
    if (before := state.participants.get(key)) and before.active:
        known = {
            each.code for each in unmet_conditions(before, state.participants, state.users.values())
        }
    for refusal in unmet_conditions(participant, draft.participants, draft.users.values()):
        if refusal.code not in known:
            yield *sent[0], refusal


def _entity_faults(draft: Draft, entity: Entity) -> Iterator[Refusal]:
    state, kind, zones = draft.state, entity.kind, draft.state.profile.zones
    before = state.entities.get(entity.id)
    if entity.zone not in zones:
        words = text(
            "{zone} is not one of the zones {known}",
            zone=quoted(entity.zone),
            known=", ".join(zones),
        )
        yield _wrong("zone", words)
    rated = kind is not EntityKind.AUXILIARY_LOAD
    for column, required in (
        ("capacity", rated),
        ("voltage_level", True),
        ("border", True),
        ("min_variable_cost", False),
    ):
        allowed = kind in ENTITY_DETAILS[column]
        values = {"column": ENTITIES.column(column).title, "kind": KINDS[kind]}
        if getattr(entity, column) is None and allowed and required:
            yield _wrong(column, text("{column} is needed for this kind: {kind}", **values))
        elif getattr(entity, column) is not None and not allowed:
            yield _wrong(column, text("{column} does not apply to this kind: {kind}", **values))
    if entity.border == entity.zone:
        yield _wrong("border", text("A border leads to another zone or country"))
    if before and _in_use(state, before):
        for column in ("participant", "kind", "zone", "border", "in_service"):
            if getattr(entity, column) != getattr(before, column) and before.in_service:
                words = text(
                    "This cannot change while the entity has orders, nominations or rights"
                )
                yield _wrong(column, words)


def _in_use(state: State, entity: Entity) -> bool:
    holdings = [day.holdings[entity.participant] for day in state.days.values()]
    inputs = [*(day.inputs for day in state.days.values()), *state.coming_inputs.values()]
    return (
        any(order.placed.entity == entity.id for each in holdings for order in each.orders)
        or any(key == entity.id for each in holdings for key, _ in each.nominations)
        or (
            entity.kind is EntityKind.INTERCONNECTION
            and any(
                k.subject == (entity.id,) and any(v) for i in inputs for k, v in i.given.items()
            )
        )
    )


def _may_not_hold(owner: Participant, entity: Entity) -> Refusal:
    words = text(
        "The capacities of {name} do not let it hold {entity}: {kind}",
        name=owner.name, entity=entity.name, kind=KINDS[entity.kind],
    )  # fmt: skip
    return _wrong("kind", words, "4.1.4(2)")


def _user_faults(draft: Draft, user: User) -> Iterator[Refusal]:
    if user.role in PARTICIPANT_ROLES and not user.participant:
        yield _wrong(
            "participant", text("This role needs a participant: {role}", role=ROLES[user.role])
        )
    if user.role not in PARTICIPANT_ROLES and user.participant:
        words = text("This role belongs to no participant: {role}", role=ROLES[user.role])
        yield _wrong("participant", words)
    if user.role is Role.TRADER and not user.certificate:
        words = text("A certified trader needs an Energy Trading Certificate")
        yield _wrong("certificate", words, "3.5(2)")
    was_operator = (
        user.name in draft.state.users and draft.state.users[user.name].role is Role.OPERATOR
    )
    if was_operator and not any(
        u.role is Role.OPERATOR and u.enabled for u in draft.users.values()
    ):
        yield _wrong("role", text("The exchange must keep an operator"))


def _wrong(column: str, words: Text, rule: str | None = None) -> Refusal:
    return Refusal("bad_record", words, rule, field=column)
