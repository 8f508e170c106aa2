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
