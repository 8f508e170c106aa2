from datetime import date

import pytest

from emporion_exchange.core.membership import unmet_conditions
from emporion_shared.codes import check_acer_code, check_eic
from emporion_shared.participation import HOLDERS, holds
from emporion_shared.registry import Capacity, EntityKind, Role
from emporion_shared.units import WHOLE_RATIO
from tests.exchange.practice.markets import SEATS, world_of

DAY = date(2026, 6, 10)
COUPLED = world_of().registry()
ALONE = world_of("decoupled").registry()


def entities_of(seat):
    return [entity for entity in COUPLED.entities if entity.participant == SEATS[seat]]


def borders_with_rights(registry):
    rights = [e for e in registry.entities if e.kind is EntityKind.INTERCONNECTION]
    return {entity.border for entity in rights}


@pytest.mark.parametrize("registry", [COUPLED, ALONE], ids=["coupled", "alone"])
def test_thirty_greek_companies_have_valid_codes_of_their_own(registry):
    assert len({entity.participant for entity in registry.entities if entity.zone == "GR"}) >= 30
    codes = [check_eic(party.eic) for party in (*registry.participants, *registry.entities)]
    codes += [check_acer_code(party.acer_code) for party in registry.participants]
    assert len(set(codes)) == len(codes)


def test_every_entity_has_a_short_name_of_its_own():
    names = [entity.name for entity in ALONE.entities]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 24


def test_the_registry_is_one_that_an_operator_could_have_entered():
    parties = {party.id: party for party in COUPLED.participants}
    for entity in COUPLED.entities:
        assert holds(parties[entity.participant], HOLDERS[entity.kind])
    for party in parties.values():
        unmet = {refusal.code for refusal in unmet_conditions(party, parties, COUPLED.users)}
        assert unmet <= (set() if party.id in SEATS.values() else {"no_trader"})
    assert parties["ALKYON"].clearing_member == "ENGYISI"
    assert parties["CHYTIRIO"].capacities == (Capacity.SELF_SUPPLIER,)
    missing = set(EntityKind) - {entity.kind for entity in COUPLED.entities}
    assert missing == {EntityKind.AUXILIARY_LOAD, EntityKind.RES_UNDER_TEST}


def test_retail_shares_and_least_costs_follow_from_the_assets():
    shares = {party.id: party.retail_share / WHOLE_RATIO for party in COUPLED.participants}
    assert shares["ALKYON"] == pytest.approx(170 / 5520, abs=1e-4)
    assert sum(shares.values()) == pytest.approx(1 - 470 / 5520, abs=1e-3)
    assert entities_of("producer")[0].min_variable_cost == 78_010  # (27 + 78 × 0.202) / 0.57 + 3


def test_the_users():
    assert {user.name: (user.role, user.participant) for user in COUPLED.users} == {
        **{seat: (Role.TRADER, company) for seat, company in SEATS.items()},
        "system-operator": (Role.SYSTEM_OPERATOR, "PLEGMA"),
        "res-operator": (Role.RES_OPERATOR, "PRASINO"),
        "last-resort": (Role.LAST_RESORT_AGGREGATOR, "KATAFYGIO"),
        "clearing-member": (Role.CLEARING_MEMBER, "ENGYISI"),
        "clearing-house": (Role.CLEARING_HOUSE, None),
        "counterparty": (Role.COUNTERPARTY, None),
        "regulator": (Role.REGULATOR, None),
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
    pairs = set(world_of().morning(DAY).borders())
    assert pairs == {("BG", "GR"), ("GR", "BG"), ("IT", "GR"), ("GR", "IT")}
    assert borders_with_rights(COUPLED) == borders_with_rights(ALONE)  # for shadow auctions
    assert world_of("decoupled").morning(DAY).borders() == {}
    assert borders_with_rights(ALONE) == {"AL", "MK", "TR", "BG", "IT"}
    assert {entity.zone for entity in ALONE.entities} == {"GR"}


def test_without_robots_every_limit_is_five_million():
    assert set(world_of().limits(robots=False).values()) == {5_000_000_00}
