"""What reads without an error, but is likely not what the table's author meant."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from setupmin_cp.errors import Fault
from setupmin_cp.text import quote, show, suggest

from . import vocabulary
from .columns import Columns
from .grid import Cell, Value, text_of
from .numbers import readings
from .structure import Structure, label_column
from .vocabulary import COLUMNS, PARAMETERS, word

_TIME_UNITS = {"s": "s|secs?|seconds?", "min": "mins?|minutes?", "h": "h|hrs?|hours?"}


def doubts(structure: Structure, columns: Columns, declared: Iterable[str]) -> Iterator[str]:
    """Warnings. `declared` are the part types that other sheets list."""
    yield from _about_columns(structure, columns)
    yield from _about_rows(structure, columns)
    if "types" not in columns.known:
        labels = [text_of(label) for label in structure.labels.values()]
        for name in declared:
            if name not in columns.part_types.values():
                yield f"the part type {quote(name)} has no column; {suggest(name, labels)}"


def mixed_units(structure: Structure, columns: Columns) -> Iterator[Fault]:
    """Times are never converted, so the labels that state a unit must state the same one."""
    sheet = structure.sheet
    timed = [*columns.part_types, *(c for key, c in columns.known.items() if key == "time")]
    cells = [Cell(sheet, structure.header, column) for column in timed]
    cells += [Cell(sheet, row, label_column(structure, row)) for row in structure.parameters]
    first: tuple[str, Cell] | None = None
    for cell in cells:
        for unit, spellings in _TIME_UNITS.items():
            if re.search(rf"(?i)[(\[]({spellings})\.?[)\]]", text_of(cell.value)):
                first = first or (unit, cell)
                if unit != first[0]:
                    other = f"{first[1].place} is in {first[0]}"
                    yield cell.fault(f"this is in {unit}, but {other}; use one unit for all times")


def _about_columns(structure: Structure, columns: Columns) -> Iterator[str]:
    for column, label in structure.labels.items():
        where = f"the column {quote(text_of(label))}"
        if word(label) == "station":
            yield f"{where} fixes each operation's station; to start from a plan, use --start"
        elif word(label) not in COLUMNS and (meant := _nearly(label, COLUMNS)):
            yield f"{where} is not read as {quote(meant)}; correct it if that is meant"
        elif column in columns.part_types and column < structure.key < max(columns.part_types):
            yield f'{where} is read as a part type; if it only numbers the rows, name it "id"'


def _about_rows(structure: Structure, columns: Columns) -> Iterator[str]:
    sheet = structure.sheet
    for position in structure.titles:
        title = next(iter(sheet.rows[position].values()))
        if word(title).startswith(tuple(PARAMETERS)):
            yield f"{sheet.place(position)} is read as a title; give the value a cell of its own"
    numeric = []
    for position in structure.operations:
        row = sheet.rows[position]
        name = row.get(structure.key)
        if word(name).startswith(("ca", "cy", "se")) and (meant := _nearly(name, PARAMETERS)):
            yield f"{_read_as_operation(structure, position)}; did you mean {quote(meant)}?"
        elif not columns.one_is_a_mark and any(
            readings(value) for column, value in row.items() if column in columns.part_types
        ):
            numeric.append(position)
    if 3 * len(numeric) <= len(structure.operations):
        for position in numeric[:5]:
            yield f"{_read_as_operation(structure, position)}, with times where most have marks"
    for position, row in sheet.rows.items():
        marks = (vocabulary.mark(row[column]) for column in row if column in columns.part_types)
        if len(row) > 1 and vocabulary.is_comment(row) and "yes" in marks:
            yield f"{sheet.place(position)} starts with #, so it is skipped as a comment"


def _read_as_operation(structure: Structure, position: int) -> str:
    name = text_of(structure.sheet.rows[position].get(structure.key))
    return f"{structure.sheet.place(position)}, {show(name)}, is read as an operation"


def _nearly(label: Value | None, known: Iterable[str]) -> str | None:
    """The known word that a label misses by a slip of the finger."""
    typed = word(label)
    alike = [w for w in known if w[0] == typed[:1] and abs(len(w) - len(typed)) <= 1 < len(w) - 2]
    swapped = [w for w in alike if sorted(w) == sorted(typed)]
    return next(iter(swapped or get_close_matches(typed, alike, 1, 0.87)), None)
