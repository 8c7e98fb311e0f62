"""Arrays, CSV tables, and the error for a file that cannot be read."""

import csv
from pathlib import Path

import numpy as np
import numpy.typing as npt

Reals = npt.NDArray[np.float64]
Indices = npt.NDArray[np.intp]
Table = dict[str, Reals]


class Unreadable(Exception):
    def __init__(self, file: Path, cause: object) -> None:
        super().__init__(f"{file}: {cause.strerror if isinstance(cause, OSError) else cause}")


def drawable(values: Reals) -> Reals:
    """With NaN, which leaves a gap, for the numbers of a blown-up run that would overflow an axis."""
    return np.where(np.abs(values) < 1e150, values, np.nan)


def read_table(file: Path, *required: str) -> Table:
    """The columns by name, with NaN for an empty cell."""
    try:
        lines = file.read_text(encoding="utf-8-sig").splitlines()
        header, *rows = [row for row in csv.reader(lines) if row] or [list(required)]
        if rows and len(rows[-1]) < len(header):
            rows.pop()  # A run in progress has not finished this row.
        numbers = np.array([[float(cell.strip() or "nan") for cell in row] for row in rows])
        columns = drawable(numbers.reshape(len(rows), len(header))).T
    except OSError as error:
        raise Unreadable(file, error) from error
    except (ValueError, csv.Error) as error:
        raise Unreadable(file, "not a table of numbers with one header line") from error
    table = dict(zip((name.strip() for name in header), columns))
    for name in required:
        if name not in table:
            raise Unreadable(file, f"there is no column '{name}'")
    return table


def spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    return [round(index) for index in np.linspace(0, count - 1, min(count, most))]


def value_range(values: Reals) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
