from emporion_shared.settings_files import read_source
from tests.exchange.documents.inspecting import fetched, fields, texts, tree

GR, BG, AL = "10YGR-HTSO-----Y", "10YCA-BULGARIA-R", "10YAL-KESH-----5"


def test_each_direction_is_a_series_of_the_home_zone(open_model):
    market = open_model()
    path = f"/documents/schedules/{market.day}"
    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=30)
    market.feed("daily-rights", entity="TRD-AL", export=5)
    market.enter("BOOK-BG", "sell", 100, 5)
    market.enter("UNIT", "sell", 100, 20)
    market.enter("LOAD", "buy", 60)
    market.enter("TRD-AL", "buy", 5)
    assert market.refusal("tso", "GET", path)[:2] == (409, "no_results_yet")
    market.go("D-1 13:30")

    root = tree(fetched(market, "tso", f"schedules/{market.day}?after=DAM"))
    paths = "businessType", "out_Domain.mRID", "in_Domain.mRID", "Period/Point[19]/quantity"
    assert {
        each.findtext("mRID"): fields(each, *paths)
        for each in root.iter("TimeSeries")
        if set(texts(each, ".//quantity")) != {"0.000"}
    } == {
        "UNIT:in": ("A01", None, GR, "35.000"),
        "LOAD:out": ("A04", GR, None, "60.000"),
        "TRD-AL:out": ("A03", GR, AL, "5.000"),
        "GR/BG:in": ("A66", BG, GR, "30.000"),
        "GR/AL:out": ("A66", GR, AL, "5.000"),
    }
    assert "HYDRO:in" in texts(root, "TimeSeries/mRID")
    receiver = market.exchange.state.participants["TSO"].eic
    assert fields(root, "process.processType", "receiver_MarketParticipant.mRID") == (
        "A01",
        receiver,
    )
    assert market.refusal("tso", "GET", f"{path}?after=CRIDA1")[:2] == (409, "no_results_yet")
    assert market.refusal("tso", "GET", f"{path}?after=X")[:2] == (404, "unknown_market")
    assert market.refusal("gen", "GET", path)[:2] == (403, "system_operator_only")


def test_a_profile_gives_the_exchange_its_own_codes(open_market, tmp_path):
    own = '\n[identity]\neic = "10YAL-KESH-----5"\nacer_code = "B1234567X.GR"\n'
    (profile := tmp_path / "own.toml").write_text(read_source("profile", "decoupled") + own)
    market = open_market(profile=profile, at="D-1 13:30")
    schedules = tree(fetched(market, "operator", f"schedules/{market.day}"))
    assert schedules.findtext("sender_MarketParticipant.mRID") == AL
    report = tree(fetched(market, "supplier", f"remit/{market.day}"))
    assert report.findtext("reportingEntityID/ace") == "B1234567X.GR"
