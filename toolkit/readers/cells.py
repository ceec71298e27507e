"""How a table is written: what parts its cells, and how its numbers are spelled."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import nan

from generatrix.readers.text import FilePath, excerpt, line_error

_SEPARATORS = (";", "\t", "|", ",", None)
_NUMBER = re.compile(r"[-+]?(\d[\d.,' ’]*|[.,]\d+)([eEdD][-+]?\d+)?\s?°?|[-+]?inf(inity)?", re.I)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{groups}' ’]\d{{3}})+([{mark}]\d*)?")
    for mark, groups in (".,", ",.")
}
# Reads as a decimal fraction or as thousands.
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none"}


@dataclass(frozen=True)
class Dialect:
    """The `separator` (None for blanks), the decimal `mark`, a row's `width` in cells, and the
    `columns` that hold numbers."""

    separator: str | None
    mark: str = "."
    width: int = 0
    columns: tuple[int, ...] = ()

    def split(self, line: str) -> list[str]:
        """A line's cells, without quotes, padding or a closing remark."""
        if '"' in line:
            quoted = line if self.separator else " ".join(line.split())
            (cells,) = csv.reader([quoted], delimiter=self.separator or " ", skipinitialspace=True)
        else:
            cells = re.split(r"(?<=\d)\s+(?:#|//|!)", line)[0].split(self.separator)
        return [cell.strip().lstrip("'") for cell in cells]

    def number(self, cell: str) -> float:
        """A cell's value, NaN if it is empty; a ValueError if it is no number."""
        if cell.casefold() in _MISSING:
            return nan
        if not _NUMBER.fullmatch(cell):
            raise ValueError(cell)
        cell = cell.rstrip(" °")
        other = "," if self.mark == "." else "."
        if _GROUPED[self.mark].fullmatch(cell):
            cell = re.sub(f"[{other}' ’]", "", cell)
        if other in cell:
            raise ValueError(cell)
        return float(cell.replace(",", ".").lower().replace("d", "e"))


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some spelling."""
    if not _NUMBER.fullmatch(cell):
        return False
    plain = cell.count(".") + cell.count(",") <= 1 and not re.search(r"[' ’]", cell.rstrip(" °"))
    return plain or any(grouped.fullmatch(cell) for grouped in _GROUPED.values())


def find_dialect(path: FilePath, sample: Sequence[tuple[int, str]]) -> Dialect | None:
    """The dialect under which the most of these numbered lines are like rows of numbers."""
    best: tuple[tuple[int, int], Dialect] | None = None
    for separator in _SEPARATORS:
        dialect = Dialect(separator)
        shapes: Counter[tuple[tuple[int, ...], int, int]] = Counter()
        for _, line in sample:
            cells = dialect.split(line)
            columns = tuple(i for i, cell in enumerate(cells) if is_number(cell))
            if len(columns) >= 2:
                shapes[columns, len(cells), sum(map(bool, cells)) - len(columns)] += 1
        for (columns, width, labels), count in shapes.items():
            if best is None or (count, -labels) > best[0]:
                best = (count, -labels), replace(dialect, width=width, columns=columns)
    if best is None:
        return None
    dialect = best[1]
    rows = [(number, dialect.split(line)) for number, line in sample]
    rows = [(number, row) for number, row in rows if len(row) == dialect.width]
    rows = [(number, row) for number, row in rows if is_number(row[dialect.columns[0]])]
    # A column with gaps is still a column of numbers.
    filled = {i for _, row in rows for i, cell in enumerate(row) if is_number(cell)}
    words = {i for _, row in rows for i, cell in enumerate(row) if cell and not is_number(cell)}
    columns = tuple(sorted(set(dialect.columns) | (filled - words)))
    numbers = [(number, row[i]) for number, row in rows for i in columns if is_number(row[i])]
    return replace(dialect, columns=columns, mark=_decimal_mark(path, numbers, dialect.separator))


def _decimal_mark(path: FilePath, cells: Sequence[tuple[int, str]], separator: str | None) -> str:
    votes: Counter[str] = Counter()
    doubtful = []
    for line, cell in cells:
        marks = re.findall("[.,]", cell)
        if _TWO_WAYS.fullmatch(cell):
            doubtful.append((line, cell, marks[0]))
        elif marks:
            repeated = marks.count(marks[-1]) > 1
            votes[{".": ",", ",": "."}[marks[-1]] if repeated else marks[-1]] += 1
    if votes:
        return votes.most_common(1)[0][0]
    usual = "," if separator == ";" else "."
    unusual = [(line, cell, mark) for line, cell, mark in doubtful if mark != usual]
    if not unusual:
        return usual
    line, cell, mark = unusual[0]
    if len(unusual) == len(cells):  # Three decimals throughout.
        return mark
    raise line_error(
        path,
        line,
        f"{excerpt(cell)} may be a decimal fraction or thousands: save the table with decimal "
        "points, commas between the columns and no thousands separator",
    )
