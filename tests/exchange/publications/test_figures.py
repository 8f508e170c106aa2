"""What the files say (4.7, 5.15), on a day that is worked out by hand."""

import io
import zipfile

from tests.exchange.model_market import HOUR
from tests.exchange.publications.public import cells, download, file_name, records

GROUP = "SIDE_DESCR ASSET_DESCR CLASSIFICATION"


def test_forward_positions_and_nominations_are_totals(played):
    columns = "POS_DELIVERIES_OTC NEG_OFFTAKES_OTC POS_DELIVERIES_EXC NEG_OFFTAKES_EXC"
    assert cells(records(played, "DAM_NDPS"), columns) == [(15, 15, 50, 50)]
    by_mtu = records(played, "DAM_Positions", SORT=HOUR)
    assert cells(by_mtu, f"{columns} NOMINATED_DELIVERIES") == [(15, 15, 50, 50, 65)]
    assert cells(records(played, "DAM_POSNOMs"), f"{GROUP} SORT TOTAL_ORDERS") == [
        ("Buy", "LOAD", "LV", HOUR, 65),
        ("Sell", "SUPPLY", "Other", HOUR, 65),
    ]


def test_only_the_operators_priority_orders_are_given_by_entity(played):
    eic = played.exchange.state.entities["FIT"].eic
    assert cells(records(played, "DAM_PriorityOrders"), "CATEGORY ENTITY_EIC QUANTITY") == [
        ("nominated forward positions", "", 65),
        ("nominated forward positions", "", 65),
        ("feed-in tariff RES", eic, 100),
    ]


def test_capacities_are_what_earlier_markets_left(played):
    def border(market):
        rows = records(played, f"{market}_Capacities", CBS_DESCR="BG-GR", SORT=HOUR)
        return cells(rows, "OFFERED_MW AVAILABLE_MW RAMP_LIMIT_MW")

    assert (border("DAM"), border("CRIDA1")) == ([(30, 30, 40)], [(30, 0, "")])
    limits = records(played, "DAM_Capacities", "POSITION_LIMITS")
    assert cells(limits, "ZONE SORT MAX_IMPORT MAX_EXPORT") == [("GR", HOUR, "", 700)]
    assert cells(records(played, "CONTINUOUS_Capacities"), "OFFERED_MW") == [(30,)] * 96


def test_results_balance_with_the_coupled_flow_and_have_every_mtu(played):
    assert cells(records(played, "DAM_Results", SORT=HOUR), f"{GROUP} MCP TOTAL_TRADES") == [
        ("Buy", "LOAD", "HV", 52, 100),
        ("Buy", "LOAD", "LV", 52, 265),
        ("Sell", "BG-GR", "Imports", 52, 30),
        ("Sell", "SUPPLY", "Big Hydro", 52, 50),
        ("Sell", "SUPPLY", "Other", 52, 185),
        ("Sell", "SUPPLY", "RES", 52, 100),
    ]
    assert [row["SORT"] for row in records(played, "DAM_Results")] == [*range(1, 25)] * 6
    idle = cells(records(played, "CRIDA3_Results"), "SIDE_DESCR SORT TOTAL_TRADES")
    assert idle == [(side, mtu, 0) for side in ("Buy", "Sell") for mtu in range(13, 25)]


def test_prices_flows_and_times(played):
    (row,) = records(played, "DAM_PrelimResults", SORT=HOUR)
    assert cells([row], "DELIVERY_MTU MCP NET_POSITION PUB_TIME") == [
        ("2026-06-30 18:00:00", 52, -30, "2026-06-29 13:42:00")  # CET, and then Athens time
    ]
    flows = records(played, "DAM_PrelimResults", "SITE_PUBS_CBS_FLOWS")
    assert cells(flows, "CBS_DESCR CBS_EIC CBS_FLOW") == [("BG-GR", "10YDOM-1001A043V", 30)]
    assert cells(records(played, "DAM_Prices", SORT=HOUR), "ZONE MCP NET_POSITION") == [
        ("GR", 52, -30),
        ("BG", 20, 30),
        ("IT", "", 0),
    ]


def test_curves_merge_their_orders_and_blocks_are_counted(played):
    def curve(side):
        rows = records(played, "DAM_AggrCurves", SORT=HOUR, SIDE_DESCR=side)
        return cells(rows, "QUANTITY UNITPRICE")

    assert curve("Buy") == [(365, -500), (365, 90), (65, 90), (65, 3000)]
    assert curve("Sell") == [(165, -500), (165, 40), (365, 60), (365, 3000)]
    columns = "SORT TOTAL_ORDERS TOTAL_QUANTITY MATCHED_ORDERS MATCHED_QUANTITY"
    blocks = cells(records(played, "DAM_BLKORDRs"), columns)
    assert blocks == [(HOUR, 2, 70, 1, 50), (HOUR + 1, 1, 50, 1, 50)]


def test_continuous_statistics_leave_out_a_cancelled_trade(played):
    columns = "SIDE_DESCR ORDER_TYPE SUBMITTED_ORDERS OFFERED_MWH MATCHED_ORDERS MATCHED_MWH"
    assert cells(records(played, "CONTINUOUS_Orders"), columns) == [
        ("Buy", "Regular", 2, 9, 1, 8),
        ("Sell", "Iceberg", 1, 20, 1, 8),
    ]
    columns = "CONTRACT TRADES MEAN_PRICE MIN_PRICE MAX_PRICE BOUGHT_MW"
    assert cells(records(played, "CONTINUOUS_Trades"), columns) == [("H19", 2, 45.375, 45, 46, 8)]


def test_schedules_add_up_all_markets_so_far(played):
    def schedule(market):
        rows = records(played, f"{market}_Schedules", DELIVERY_MTU="2026-06-30 18:30:00")
        return dict(cells(rows, "CLASSIFICATION SCHEDULE_MW"))

    after = {"HV": 100, "LV": 265, "Imports": 30, "Big Hydro": 50, "Other": 175, "RES": 110}
    assert schedule("CRIDA1") == after
    assert schedule("DAY") == after | {"LV": 273, "RES": 118}


def test_the_monthly_report_has_the_days_figures_and_charts(played):
    report = "202606_EL-MONTH_Report"
    prices = records(played, report, "PRICES", ZONE="GR")
    assert cells(prices, "TARGET MEAN_PRICE MAX_PRICE BOUGHT_MWH") == [
        ("DAM", 66, 80, 415),
        ("CRIDA1", 44, 44, 10),
        ("CONTINUOUS", 45.375, 46, 8),
    ]
    low_voltage = records(played, report, "ENERGY", CLASSIFICATION="LV")
    assert cells(low_voltage, "TARGET ENERGY_MWH") == [
        ("NOMINATIONS", 65),
        ("DAM", 265),
        ("DAY", 273),
    ]
    offers = records(played, report, "CURVES", TARGET="DAM", SIDE_DESCR="Buy", PRICE_FROM=50)
    assert cells(offers, "OFFERED_MWH") == [(360,)]
    assert cells(records(played, report, "SUSPENDED"), "PARTICIPANT") == [("=1+1",)]
    with zipfile.ZipFile(io.BytesIO(download(played, file_name(played, report)))) as workbook:
        assert sum(name.startswith("xl/charts/") for name in workbook.namelist()) == 5


def test_the_liquidity_report_has_the_idle_order_types_too(played):
    rows = records(played, "2026Q2_EL-QUARTER_Liquidity", "PRODUCTS", TARGET="DAM")
    assert cells(rows, "ORDER_TYPE SUBMITTED_ORDERS MATCHED_PERCENT DAYS_TRADED") == [
        ("Curve", 4, 83.9, 1),
        ("Block", 2, 83.3, 1),
        ("Linked block", 0, "", 0),
        ("Exclusive group", 0, "", 0),
        ("Priority order", 3, 100, 1),
    ]
