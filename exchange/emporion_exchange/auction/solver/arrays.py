"""Array types, and the little sparse algebra that the solver needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Numbers = Floats | Ints | Flags

# Inside the solver quantities are MW and prices are euros; books count thousandths of both.
THOUSAND = 1000.0
QUANTITY_NOISE = 1e-7
PRICE_NOISE = 1e-7


def sums(groups: Ints, values: Numbers, count: int) -> Floats:
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def runs(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Every index of the ranges [start, start + length), and the range that each belongs to."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    offsets = starts - (np.cumsum(lengths) - lengths)
    return np.arange(len(owners)) + offsets[owners], owners


def sums_before(groups: Ints, values: Ints) -> Ints:
    """For each of some sorted groups' members, the sum over the members ahead of it."""
    before = np.cumsum(values) - values
    within: Ints = before - before[np.searchsorted(groups, groups)]
    return within


def paired(groups: Ints, values: Floats) -> NDArray[np.complex128]:
    """Keys that sort by group and then by value, as complex numbers do, with no digit lost."""
    keys = np.empty(len(values), np.complex128)
    keys.real, keys.imag = groups, values
    return keys


@dataclass(frozen=True, slots=True)
class Matrix:
    """A sparse matrix, stored column by column."""

    height: int
    starts: Ints
    rows: Ints
    columns: Ints
    values: Floats

    @staticmethod
    def of(height: int, width: int, rows: Ints, columns: Ints, values: Floats) -> "Matrix":
        """From entries in any order; those in one place add up."""
        places, place = np.unique(columns * max(height, 1) + rows, return_inverse=True)
        values = sums(place, values, len(places))
        columns, rows = np.divmod(places[values != 0], max(height, 1))
        starts = np.searchsorted(columns, np.arange(width + 1))
        return Matrix(height, starts, rows, columns, values[values != 0])

    @staticmethod
    def diagonal(values: Floats) -> "Matrix":
        places = np.arange(len(values))
        return Matrix(len(values), np.arange(len(values) + 1), places, places, values)

    @staticmethod
    def beside(parts: Sequence["Matrix"]) -> "Matrix":
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        return Matrix(
            max(part.height for part in parts),
            np.concatenate([[0], np.cumsum(lengths)]),
            np.concatenate([part.rows for part in parts]),
            np.repeat(np.arange(len(lengths)), lengths),
            np.concatenate([part.values for part in parts]),
        )

    @property
    def width(self) -> int:
        return len(self.starts) - 1

    def times(self, by_column: Numbers) -> Floats:
        return sums(self.rows, self.values * by_column[self.columns], self.height)

    def weigh(self, by_row: Numbers) -> Floats:
        """The transpose times a vector."""
        return sums(self.columns, self.values * by_row[self.rows], self.width)

    def take(self, columns: Ints) -> "Matrix":
        lengths = self.starts[columns + 1] - self.starts[columns]
        entries, owners = runs(self.starts[columns], lengths)
        starts = np.concatenate([[0], np.cumsum(lengths)])
        return Matrix(self.height, starts, self.rows[entries], owners, self.values[entries])

    def take_rows(self, kept: Flags) -> "Matrix":
        entries = kept[self.rows]
        columns = self.columns[entries]
        return Matrix(
            int(kept.sum()),
            np.searchsorted(columns, np.arange(self.width + 1)),
            (np.cumsum(kept) - 1)[self.rows[entries]],
            columns,
            self.values[entries],
        )

    def with_values(self, values: Floats) -> "Matrix":
        return Matrix(self.height, self.starts, self.rows, self.columns, values)

    def scaled(self, by_column: Floats) -> "Matrix":
        return self.with_values(self.values * by_column[self.columns])

    def transposed(self) -> "Matrix":
        return Matrix.of(self.width, self.height, self.columns, self.rows, self.values)

    def reach(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The least and the most that `weigh` can give for a vector within bounds."""
        ends = self.values * lower[self.rows], self.values * upper[self.rows]
        return (
            sums(self.columns, np.minimum(*ends), self.width),
            sums(self.columns, np.maximum(*ends), self.width),
        )

    def row_components(self) -> Ints:
        """For each row, the lowest row that a chain of columns joins it to."""
        labels = np.arange(self.height)
        leaders = self.rows[self.starts[self.columns]]
        while (labels[self.rows] != labels[leaders]).any():
            ends = labels[self.rows], labels[leaders]
            np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
            while (labels[labels] != labels).any():
                labels = labels[labels]
        return labels
