from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter

from emporion_shared.continuous_orders import Execution, Offer, offer_faults
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal

NOON = datetime(2026, 6, 10, 12, tzinfo=UTC)
ICEBERG = Offer(Side.BUY, "H10", 50_000, 9000, Execution.NON, 2000, 10, NOON)


@pytest.mark.parametrize(
    ("code", "quarters", "duration", "is_block"),
    [
        ("H10", range(37, 41), 60, False),
        ("HH19", range(37, 39), 30, False),
        ("Q37", range(37, 38), 15, False),
        ("Q01", range(1, 2), 15, False),
        ("Q100", range(100, 101), 15, False),
        ("H09-H12", range(33, 49), 240, True),
        ("HH19-HH22", range(37, 45), 120, True),
        ("H01-H25", range(1, 101), 1500, True),
    ],
)
def test_a_code_gives_the_time_of_delivery(code, quarters, duration, is_block):
    contract = Contract.parse(code)
    assert (contract.code, contract.quarters) == (code, quarters)
    assert (contract.duration, contract.is_block) == (duration, is_block)


@pytest.mark.parametrize(
    "code",
    [
        "",
        "10",
        "h10",
        "H10\n",
        "H١٠",
        "H00",
        "H26",
        "HH51",
        "Q101",
        "H10-H10",
        "H12-H09",
        "H09-HH22",
    ],
)
def test_a_wrong_code_is_refused(code):
    with pytest.raises(Refusal) as refused:
        Contract.parse(code)
    assert refused.value.field == "contract"


def test_every_fault_of_an_offer_is_listed_with_its_field():
    assert not list(offer_faults(ICEBERG, 0, 50_000))
    wrong = replace(ICEBERG, contract="X", quantity=0, execution=Execution.FOK, peak_delta=-1)
    named = [fault.field for fault in offer_faults(wrong, 0, 49_990)]
    assert named == ["contract", "price", "quantity", "peak_delta", "peak", "execution"]


def test_an_offer_survives_the_journal():
    journal = TypeAdapter(Offer)
    assert journal.validate_json(journal.dump_json(ICEBERG)) == ICEBERG
