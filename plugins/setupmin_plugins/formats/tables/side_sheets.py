"""The sheets beside the operations: part types, cycle times and precedence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from setupmin_cp.text import quote

from . import vocabulary
from .grid import Cell, Sheet, Unreadable, Value, text_of
from .names import Names, name_in, split
from .numbers import readings
from .parameters import PER_TYPE, Parameters
from .vocabulary import COLUMNS, NAMING, PARAMETERS, TOTALS, word

_TYPE_SHEETS = ("part types", "types", "parts", "products", "models")
_EARLIER = ("before", "from", "first", "predecessor", "predecessors")
_LATER = ("after", "to", "then", "successor", "successors")
_FOLLOWERS = ("before", "successor", "successors", "next", "precedes", "followed by")
_UNCLEAR = Unreadable('it is unclear which column comes first; head them "before" and "after"')
_REACH = 20


@dataclass(frozen=True)
class Link:
    """One precedence entry, as it is written. Either side may be a list."""

    before: Value | None
    after: Value | None
    strict: bool
    cell: Cell


def _rows(sheet: Sheet) -> Iterator[tuple[int, dict[int, Value]]]:
    return ((r, row) for r, row in sheet.rows.items() if not vocabulary.is_comment(row))


def _meaning(label: Value) -> str | None:
    return "setup cost" if word(label) in ("cost", "costs") else PARAMETERS.get(word(label))


def type_header(sheet: Sheet) -> int | None:
    """The header of a sheet that has a row for each part type."""
    for position, row in islice(_rows(sheet), _REACH):
        first, *others = row.values()
        names_types = COLUMNS.get(word(first)) in ("types", "name", "id") or word(first) == "part"
        has_values = any(_meaning(label) in PER_TYPE for label in others)
        has_operations = any(
            COLUMNS.get(word(label)) in ("operation", "types", "after") for label in others
        )
        if names_types and not has_operations and (has_values or word(sheet.name) in _TYPE_SHEETS):
            return position
    return None


def read_part_types(
    sheet: Sheet, header: int, parameters: Parameters, types: Names, warnings: list[str]
) -> None:
    labels = sheet.rows[header]
    key = next(iter(labels))
    unused: dict[int, None] = {}
    for position, row in _rows(sheet):
        if position == header or _read_setting(sheet, position, parameters):
            continue
        if position < header or key not in row or word(row[key]) in TOTALS:
            warnings.append(f"{sheet.place(position)} names no part type and is not used")
            continue
        name = types.find(row[key]) or types.add(name_in(row[key]))
        for column in sorted(row.keys() - {key}):
            if parameter := _meaning(labels.get(column, "")):
                parameters.add(parameter, name, Cell(sheet, position, column, (name, parameter)))
            else:
                unused[column] = None
    for column in unused:
        heading = quote(text_of(labels.get(column)))
        warnings.append(f"{sheet.place(header, column)}: the column {heading} is not used")


def read_values(sheet: Sheet, parameters: Parameters, types: Names, warnings: list[str]) -> bool:
    """Numbers beside or under the names of parameters and part types. False if there are none.

    On a sheet that is named after a parameter, that is what a number is unless its row says so.
    """
    own = "setup cost" if word(sheet.name) in _TYPE_SHEETS else _meaning(sheet.name)
    above: dict[int, Value] = {}
    found, skipped = 0, []
    for position, row in _rows(sheet):
        first = next(iter(row))
        for column, value in row.items():
            heading = above.get(column, "")
            name = types.find(row[first] if column > first else None) or types.find(heading)
            parameter = _meaning(row[first]) or _meaning(heading) or own
            if not (readings(value) or isinstance(value, Unreadable)) or (
                column == first and types.find(value) and len(row) > 1
            ):
                above[column] = value
            elif parameter and (
                name or len(row) == 1 or (column == first + 1 and _meaning(row[first]))
            ):
                parameters.add(parameter, name, Cell(sheet, position, column, (parameter,)))
                found += 1
            else:
                skipped.append(sheet.place(position, column))
    if found:
        warnings += [f"{place} belongs to no known part type and is not used" for place in skipped]
    return bool(found)


def _read_setting(sheet: Sheet, position: int, parameters: Parameters) -> bool:
    (_, label), *rest = sheet.rows[position].items()
    if word(label) not in PARAMETERS or len(rest) != 1:
        return False
    parameters.add(
        PARAMETERS[word(label)], None, Cell(sheet, position, rest[0][0], (text_of(label),))
    )
    return True


def is_precedence(sheet: Sheet) -> bool:
    if word(sheet.name).startswith(("preced", "predecessor", "strict preced")):
        return True
    return any(len(row) <= 3 and _direction(row) for _, row in islice(_rows(sheet), 3))


def _direction(row: dict[int, Value]) -> tuple[int, int] | None:
    """The columns of the earlier and the later operation, if this row is a header that says."""
    words = {column: word(label) for column, label in row.items()}
    earlier = next((c for c, w in words.items() if w in _EARLIER), None)
    later = next((c for c, w in words.items() if w in _LATER), None)
    if earlier is not None and later is not None:
        return earlier, later
    subject = next((c for c, w in words.items() if COLUMNS.get(w) in NAMING), None)
    if subject is None or len(row) > 2:
        return None
    (other,) = row.keys() - {subject} or {subject}
    # Beside "operation", "after" lists what it comes after, and "before" what it comes before.
    if COLUMNS.get(words[other]) == "after":
        return other, subject
    return (subject, other) if words[other] in _FOLLOWERS else None


def _leaves_direction_open(row: dict[int, Value]) -> bool:
    """Beside "operation", an unknown heading may list what comes before it or what comes after."""
    return len(row) == 2 and sum(COLUMNS.get(word(label)) in NAMING for label in row.values()) == 1


def read_links(sheet: Sheet, operations: Names, warnings: list[str]) -> Iterator[Link]:
    rows = list(_rows(sheet))
    header = next((i for i, (_, row) in enumerate(rows[:_REACH]) if _direction(row)), None)
    labels = {} if header is None else rows[header][1]
    columns = _direction(labels)
    strict_column = next((c for c, label in labels.items() if word(label) == "strict"), None)
    begun = False
    for index, (position, row) in enumerate(rows):
        items = [item for value in row.values() for item in operations.items(value)]
        is_wordy = not any(operations.find(item) or readings(item) for item in items)
        if header is not None and index == header:
            continue
        if index < header if header is not None else is_wordy and not begun:
            if header is None and _leaves_direction_open(row):
                yield Link(_UNCLEAR, None, False, Cell(sheet, position, next(iter(row))))
            warnings.append(
                f"{sheet.place(position)} names no operation and is taken for a heading"
            )
            continue
        begun = True
        cell = Cell(sheet, position, next(iter(row)))
        strict = word(sheet.name).startswith("strict")
        if strict_column in row:
            strict = (
                vocabulary.mark(row[strict_column]) != "no" and text_of(row[strict_column]) != "0"
            )
        if columns:
            yield Link(row.get(columns[0]), row.get(columns[1]), strict, cell)
            extra = row.keys() - {*columns, strict_column}
            warnings += [f"{sheet.place(position, column)} is not used" for column in sorted(extra)]
        else:
            sides: list[Value] = [*row.values()] if len(row) > 1 else [*split(cell.value)]
            if len(sides) != 2:
                sides = [Unreadable("expected two operations, the earlier first, as in a;b")] * 2
            yield Link(sides[0], sides[1], strict, cell)
