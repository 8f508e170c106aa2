"""What a desk is told of a batch that got no answer."""

from tests.exchange.market import DAY, INTERNAL


def test_a_fate_is_final_and_is_known_after_its_day_but_only_to_its_company(open_model):
    market = open_model()
    taken, late = (
        {"client_id": digit * 32, "add": [market.order("LOAD", "buy", 1)]} for digit in "12"
    )

    def fate(batch, user="sup"):
        asked = {"client_id": batch["client_id"], "day": DAY}
        return market.ok(user, "POST", f"{INTERNAL}/desk/fate", asked)

    assert fate(taken, "gen") is False
    market.ok("sup", "POST", "/orders/batch", taken)
    assert (fate(taken), fate(late), fate(late)) == (True, False, False)
    market.restart()
    assert market.refusal("sup", "POST", "/orders/batch", late)[1] == "client_id_reused"
    market.go("D+2 12:00")
    assert (fate(taken), fate(late), fate(taken, "gen")) == (True, False, False)
