import pytest
from argon2 import PasswordHasher

from emporion_exchange.storage import credentials
from tests.exchange.market import Market
from tests.exchange.model_market import ModelMarket


@pytest.fixture(scope="module", autouse=True)
def cheap_passwords():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(credentials, "_hasher", PasswordHasher(1, memory_cost=8, parallelism=1))
        yield


@pytest.fixture
def open_market(tmp_path):
    opened = []

    def start(**options):
        opened.append(Market(tmp_path / f"market-{len(opened)}", **options))
        return opened[-1]

    yield start
    for market in opened:
        market.close()


@pytest.fixture
def market(open_market):
    return open_market()


@pytest.fixture(scope="session")
def copy_of_model(tmp_path_factory):
    """A model market is founded, and brought to each time, only once."""
    kept = {}

    def copy(at, **options):
        key = at, *sorted(options.items())
        if key not in kept:
            if at is None:
                kept[key] = ModelMarket.founded(tmp_path_factory.mktemp("model") / "m", **options)
            else:
                kept[key] = copy(None, **options)
                kept[key].go(at)
            kept[key].close()
        return kept[key].copy(tmp_path_factory.mktemp("model") / "m")

    return copy


def _models(copy_of_model):
    opened = []

    def start(at="D-1 10:45", **options):
        opened.append(copy_of_model(at, **options))
        return opened[-1]

    yield start
    for market in opened:
        market.close()


open_model = pytest.fixture(_models, name="open_model")
shared_model = pytest.fixture(_models, name="shared_model", scope="module")
