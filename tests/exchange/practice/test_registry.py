import pytest

from emporion_shared.codes import check_acer_code, check_eic
from emporion_shared.registry import EntityKind, Role
from tests.exchange.practice.markets import SEATS, world_of

COUPLED = world_of().registry(robots=True)
ALONE = world_of("decoupled").registry(robots=True)


def entities_of(seat):
    return [entity for entity in COUPLED.entities if entity.participant == SEATS[seat]]


def borders_with_rights(registry):
    rights = [e for e in registry.entities if e.kind is EntityKind.INTERCONNECTION]
    return {entity.id.rpartition("-")[2] for entity in rights} - {"BOOK"}


@pytest.mark.parametrize("registry", [COUPLED, ALONE], ids=["coupled", "alone"])
def test_thirty_greek_companies_have_valid_codes_of_their_own(registry):
    assert len({entity.participant for entity in registry.entities if entity.zone == "GR"}) >= 30
    codes = [check_eic(party.eic) for party in (*registry.participants, *registry.entities)]
    codes += [check_acer_code(party.acer_code) for party in registry.participants]
    assert len(set(codes)) == len(codes)


def test_a_companys_entities_can_be_told_apart_by_name():
    assert len({(entity.participant, entity.name) for entity in COUPLED.entities}) == len(
        COUPLED.entities
    )


def test_the_users():
    assert {user.name: (user.role, user.participant) for user in COUPLED.users} == {
        **{seat: (Role.TRADER, company) for seat, company in SEATS.items()},
        "desk": (Role.ON_BEHALF, None),
        "operator": (Role.OPERATOR, None),
    }


def test_each_seat_starts_with_its_kind_of_entity():
    assert [(entities_of(seat)[0].kind, entities_of(seat)[0].zone) for seat in SEATS] == [
        (EntityKind.LOAD_PORTFOLIO, "GR"),
        (EntityKind.GENERATING_UNIT, "GR"),
        (EntityKind.RES_PORTFOLIO, "GR"),
        (EntityKind.INTERCONNECTION, "GR"),
    ]
    assert entities_of("producer")[0].capacity >= 400_000


def test_only_load_portfolios_have_a_voltage_level():
    for entity in COUPLED.entities:
        assert (entity.voltage_level is not None) == (entity.kind is EntityKind.LOAD_PORTFOLIO)


def test_a_border_is_either_coupled_or_reached_with_rights():
    pairs = {(border.source, border.sink) for border in COUPLED.borders}
    assert pairs == {("BG", "GR"), ("GR", "BG"), ("IT", "GR"), ("GR", "IT")}
    assert borders_with_rights(COUPLED) == {"AL", "MK", "TR"}
    assert ALONE.borders == ()
    assert borders_with_rights(ALONE) == {"AL", "MK", "TR", "BG", "IT"}
    assert {entity.zone for entity in ALONE.entities} == {"GR"}


def test_without_robots_every_limit_is_five_million():
    registry = world_of().registry(robots=False)
    assert {party.financial_limit for party in registry.participants} == {5_000_000_00}
    assert registry.entities == COUPLED.entities
