import pytest

from tests.exchange.market import Market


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
