import pytest

from emporion_exchange.api.languages import preferred_language
from tests.exchange.market import DAY


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("el", "el"),
        ("EL-gr,en;q=0.8", "el"),
        ("en-GB, el", "en"),
        ("de, en;q=0.5, el ; q=0.7", "el"),
        ("el;q=0", "en"),
        ("el;q=much, elvish, *", "en"),
    ],
)
def test_the_best_language_that_is_spoken_wins(header, language):
    assert preferred_language(header) == language


def test_only_the_message_follows_the_header(open_model):
    market = open_model()
    order = {"market": "DAM", "day": DAY, "entity": "LOAD", "side": "buy", "mtu": 1}

    def ask(language, method, path, body=None):
        headers = market.headers("sup") | {"Accept-Language": language}
        return market.run(market.http.request(method, path, json=body, headers=headers)).json()

    dear = order | {"segments": [["1", "9999.5", "9999.5"]]}
    greek, english = (ask(language, "POST", "/orders", dear) for language in ("el", "en"))
    assert greek.pop("message").startswith("Η τιμή 9.999,50 €/MWh είναι έξω από τα όρια")
    assert english.pop("message").startswith("The price 9,999.50 €/MWh is outside")
    assert greek == english

    market.restart()
    assert "Η τιμή 9.999,50" in str(ask("el", "GET", "/messages"))
    assert "Η τιμή" not in str(ask("en", "GET", "/messages"))
    taken = ask("el", "POST", "/orders", order | {"segments": [["1000.5", "80.25", "80.25"]]})
    assert "80,25" not in str(taken)
    assert ask("el", "GET", "/nothing")["message"] == "Δεν βρέθηκε"
