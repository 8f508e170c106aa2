"""Writes small workbooks laid out as HEnEx's are."""

import xlsxwriter

# They cross at 50 €/MWh, and the price moves by 1 € for each MW that blocks and flows take.
SELL = [(0, -500), (0, 0), (100, 100), (100, 4000)]
BUY = [(50, -500), (50, 4000), (0, 4000)]


def curve_rows(side, number, corners, minutes=60):
    head = {"SIDE_DESCR": side, "SORT": number, "DELIVERY_DURATION": minutes}
    return [
        head | {"AA": rank, "QUANTITY": quantity, "UNITPRICE": price}
        for rank, (quantity, price) in enumerate(corners, 1)
    ]


def block_row(side, number, matched, minutes=60):
    period = {"DELIVERY_DURATION": minutes, "SORT": number}
    return {"SIDE_DESCR": side, **period, "TOTAL_QUANTITY": 999, "MATCHED_QUANTITY": matched}


def sheets(count=2, minutes=60):
    mtus = range(1, count + 1)
    return {
        "AggrCurves": [
            row
            for mtu in mtus
            for side, corners in (("Buy", BUY), ("Sell", SELL))
            for row in curve_rows(side, mtu, corners, minutes)
        ],
        "BLKORDRs": [block_row("Sell", mtu, 0, minutes) for mtu in mtus],
        "PrelimResults": [
            {"DELIVERY_DURATION": minutes, "SORT": mtu, "MCP": 50, "NET_POSITION": 0}
            for mtu in mtus
        ],
    }


def write_day(folder, kinds, day="20260610", version=1, title_rows=0):
    for kind, rows in kinds.items():
        rows = [{"TARGET": "DAM", "DDAY": day} | row if row else {} for row in rows]
        columns = list({column: None for row in rows for column in row})
        path = folder / f"{day}_EL-DAM_{kind}_EN_v{version:02}.xlsx"
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_column(0, 0, ["A title"] * title_rows)
            sheet.write_row(title_rows, 0, columns)
            for number, row in enumerate(rows, title_rows + 1):
                sheet.write_row(number, 0, [row.get(column) for column in columns])


def whole_day(hours=24, minutes=60):
    """Each MW bought adds 1 € to the price, which is 42 after the first hour and then rises.

    The published price is 0.50 more.
    """
    mtus = range(1, hours * 60 // minutes + 1)
    sell = [(0, -500), (0, -100), (4000, 3900), (4000, 4000)]
    curves, results = [], []
    for mtu in mtus:
        demand = 130 + 2 * mtu * minutes // 60
        curves += curve_rows("Buy", mtu, [(demand, -500), (demand, 4000), (0, 4000)], minutes)
        curves += curve_rows("Sell", mtu, sell, minutes)
        period = {"DELIVERY_DURATION": minutes, "SORT": mtu}
        results.append(period | {"MCP": demand - 90 + 0.5, "NET_POSITION": 30})
    blocks = [block_row("Sell", mtu, 20, minutes) for mtu in mtus]
    return {"AggrCurves": curves, "BLKORDRs": blocks, "PrelimResults": results}
