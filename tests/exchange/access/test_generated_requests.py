from tests.exchange.access.generated import try_all


def test_schemathesis_finds_no_crash_and_no_answer_outside_the_schema(tmp_path):
    statuses, faults = try_all(tmp_path / "m", examples=3, seed=1)
    assert faults == []
    assert min(statuses[200], statuses[422]) > 10
