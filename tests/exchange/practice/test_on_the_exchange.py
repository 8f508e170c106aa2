from tests.exchange.practice.exchange_day import measure_intraday


def test_the_exchange_refuses_no_robot_through_two_auctions_and_an_evening_of_trading(tmp_path):
    figures = measure_intraday(tmp_path / "market", "rulebook", "2026-10-25", 2, until="D 00:00")
    assert figures["refusals"] == figures["cuts and charges"] == []
    assert figures["auctions"] == 2
    assert figures["mean change"] < 15
    assert figures["trades"] > 100
