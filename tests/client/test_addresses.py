import pytest

from emporion_client.sdk.addresses import MOST_SERVERS, Addresses, exchange_url

HERE, FAR = "http://127.0.0.1:1", "https://a.invalid#PIN"


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (" a:1 , https://b/api/v1/ ", "http://a:1,https://b"),
        ("https://a#X,b:2", "https://a#X,http://b:2"),
        ("http://a/x,y", "http://a/x,y"),
    ],
)
def test_several_addresses_have_commas_between(typed, read):
    assert exchange_url(typed) == read


@pytest.mark.parametrize(
    ("teller", "told", "taken"),
    [
        (HERE, "http://127.0.0.1:2", True),
        (HERE, FAR, True),
        (FAR, "https://b.invalid#PIN", True),
        (HERE, HERE, False),
        (HERE, "http://b.invalid", False),
        (FAR, "http://127.0.0.1:2", False),
        (FAR, "https://user:x@b.invalid", False),
        (FAR, "https://[", False),
    ],
)
def test_a_stand_by_is_learnt_only_if_the_way_there_is_private(teller, told, taken):
    addresses = Addresses(teller)
    addresses.learn(addresses.in_order[0], [told])
    assert [each.given for each in addresses.in_order] == [teller] + [told] * taken


def test_only_so_many_are_kept():
    addresses = Addresses(HERE)
    addresses.learn(addresses.in_order[0], [f"{HERE}{number}" for number in range(50)])
    assert len(addresses.in_order) == MOST_SERVERS
