"""Find a sheet's header, and tell its parameter rows from its operations."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice

from setupmin_cp.text import quote

from . import vocabulary
from .grid import Sheet, Value, check_cells, text_of
from .numbers import readings
from .vocabulary import COLUMNS, NAMING, PARAMETERS, TOTALS, word

_HEADER_REACH = 100


@dataclass
class Structure:
    """Rows and columns are positions in `sheet`."""

    sheet: Sheet
    header: int
    key: int
    """The column that identifies an operation."""
    titles: list[int] = field(default_factory=list)
    parameters: list[int] = field(default_factory=list)
    operations: list[int] = field(default_factory=list)

    @property
    def labels(self) -> dict[int, Value]:
        return self.sheet.rows[self.header]


def header_strength(row: dict[int, Value]) -> tuple[int, int]:
    """How much a row looks like the header of operations: (known columns, cells), or zeros."""
    meanings = {COLUMNS.get(word(value)) for value in row.values()} - {None}
    if len(row) < 2 or meanings.isdisjoint(NAMING) or vocabulary.is_comment(row):
        return 0, 0
    return len(meanings), len(row)


def find_header(sheet: Sheet) -> int | None:
    """The best header near the top. A line such as "Name, gearbox" above it is a weaker one."""
    strengths = {r: header_strength(row) for r, row in islice(sheet.rows.items(), _HEADER_REACH)}
    best = max(strengths, key=strengths.__getitem__, default=None)
    return best if best is not None and strengths[best] > (0, 0) else None


def analyse(sheet: Sheet, header: int, warnings: list[str]) -> Structure:
    labels = sheet.rows[header]
    naming = [c for c in labels if COLUMNS.get(word(labels[c])) in NAMING]
    found = Structure(
        sheet, header, min(naming, key=lambda c: NAMING.index(COLUMNS[word(labels[c])]))
    )
    for position, row in sheet.rows.items():
        if position == header or vocabulary.is_comment(row):
            continue
        label = row[label_column(found, position)]
        if word(label) in PARAMETERS:
            found.parameters.append(position)
        elif position < header:
            found.titles.append(position)
        elif word(label) in TOTALS:
            warnings.append(f"{sheet.place(position)}, {quote(text_of(label))}, is skipped")
        elif row == labels:
            warnings.append(f"{sheet.place(position)} repeats the header and is skipped")
        else:
            found.operations.append(position)
    _spread_merged_cells(found)
    return found


def _spread_merged_cells(structure: Structure) -> None:
    """A merged value counts for every operation and column that it covers. A label does not."""
    sheet, listed = structure.sheet, {*structure.operations, *structure.parameters}
    covered = 0
    for rows, columns in sheet.merged:
        value = sheet.rows.get(rows[0], {}).get(columns[0])
        if value is None or rows[0] not in listed or columns[0] == label_column(structure, rows[0]):
            continue
        check_cells(covered := covered + len(rows) * len(columns))
        for position in listed.intersection(rows):
            spread = {column: value for column in columns if column in structure.labels}
            sheet.rows[position] = dict(sorted((spread | sheet.rows[position]).items()))


def label_column(structure: Structure, position: int) -> int:
    """Where a row says what it is: under the operations' names, or else in its first cell."""
    row = structure.sheet.rows[position]
    first = next(iter(row))
    if position < structure.header or structure.key not in row:
        return first
    # In "capacity, 4" the value itself may land under the names.
    is_value = word(row[first]) in PARAMETERS and readings(row[structure.key])
    return first if is_value else structure.key
