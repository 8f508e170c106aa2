"""Time the table reader beside bare csv and calamine, in one run. See docs/benchmarks.md.

usage: python -m tests.benchmarks.sheets
"""

import csv
import random
import tempfile
import time
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import median

from python_calamine import CalamineWorkbook

from emporion_shared.language import text
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.reading import read_table
from emporion_shared.sheets.writing import write_sheets

ROWS, RUNS = 100_000, 5
SIDES = {"buy": text("Buy"), "sell": text("Sell")}
COLUMNS = [
    Column("entity", text("Entity"), required=True),
    Column("day", text("Day"), Holds.DAY, required=True),
    Column("mtu", text("MTU"), Holds.PERIOD, required=True),
    Column("side", text("Side"), Holds.CHOICE, required=True, choices=SIDES),
    Column("quantity", text("Quantity"), Holds.NUMBER, required=True, unit="MW"),
    Column("price", text("Price"), Holds.NUMBER, required=True, unit="€/MWh"),
]


def table():
    """Nearly every number is different, since the reader reads each value only once."""
    chance = random.Random(1)
    rows = [[column.name for column in COLUMNS]]
    for n in range(ROWS):
        day = date(2026, 1, 1) + timedelta(chance.randrange(365))
        quantity = Decimal(chance.randrange(1, 900_000)).scaleb(-3)
        price = Decimal(chance.randrange(-50_000, 400_000)).scaleb(-2)
        side = chance.choice(list(SIDES))
        rows.append([f"UNIT-{n % 500}", day.isoformat(), n % 96 + 1, side, quantity, price])
    return rows


def bare_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def bare_calamine(path):
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def ours(path):
    reading = read_table(read_sheets(path)[0], COLUMNS)
    assert (len(reading.rows), reading.faults) == (ROWS, [])


def seconds(read, path):
    began = time.perf_counter()
    read(path)
    return time.perf_counter() - began


def main():
    with tempfile.TemporaryDirectory() as folder:
        for suffix, bare in ((".csv", bare_csv), (".xlsx", bare_calamine)):
            path = Path(folder, "table").with_suffix(suffix)
            write_sheets(path, {"Table": table()})
            pairs = [(seconds(ours, path), seconds(bare, path)) for _ in range(RUNS)]
            whole, floor = map(median, zip(*pairs, strict=True))
            print(f"{suffix:6}{whole:5.2f} s, {bare.__name__} {floor:.2f} s, {whole / floor:.1f}×")


if __name__ == "__main__":
    main()
