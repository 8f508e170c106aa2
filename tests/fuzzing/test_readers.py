import pytest

from tests.fuzzing.readers import READERS
from tests.fuzzing.trial import is_read

SEEDS, FEWER = 100, {"registry": 40, "henex_workbooks": 30, "scenario": 30}


@pytest.mark.parametrize("reader", READERS, ids=lambda reader: reader.__name__)
def test_a_spoilt_file_is_read_or_clearly_refused(reader, tmp_path):
    seeds = range(FEWER.get(reader.__name__, SEEDS))
    assert {is_read(reader, seed, tmp_path) for seed in seeds} == {True, False}
