"""What calamine does not tell about a worksheet, or tells only after loading it."""

from dataclasses import dataclass, field

from emporion_shared.sheets.cells import Cell, Percentage

Place = tuple[int, int]  # row and column, from 0


@dataclass(slots=True)
class Survey:
    rows: int = 0
    columns: int = 0
    text_bytes: int = 0  # a text is stored once, and loaded once for each cell that shows it
    valueless: dict[Place, Cell] = field(default_factory=dict)  # errors and bare formulas
    percentages: list[Place] = field(default_factory=list)

    def correct(self, rows: list[list[Cell]]) -> None:
        for (row, column), cell in self.valueless.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        for row, column in self.percentages:
            cell = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
            if isinstance(cell, int | float) and not isinstance(cell, bool):
                rows[row][column] = Percentage(cell)
