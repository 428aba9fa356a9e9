"""Decide what each column of the operations sheet is."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from setupmin_cp.errors import Fault
from setupmin_cp.plugin import Draft, Source
from setupmin_cp.text import listing, quote

from . import vocabulary
from .grid import Cell, Unreadable, Value, letters, text_of
from .names import Names, name_in
from .numbers import readings
from .parameters import Parameters
from .structure import Structure, label_column
from .vocabulary import COLUMNS, NAMING, PARAMETERS, TOTALS, word


@dataclass
class Columns:
    known: dict[str, int] = field(default_factory=dict)
    """By meaning, such as "size"."""
    descriptions: list[int] = field(default_factory=list)
    part_types: dict[int, str] = field(default_factory=dict)
    one_is_a_mark: bool = False


def timed_mark(value: Value) -> str | None:
    """The time in a cell such as "x 0", which says "needed" whatever the number."""
    found = re.fullmatch(r"[xX]\s+(\S.*)", value) if isinstance(value, str) else None
    return found[1] if found and readings(found[1]) else None


class Classifier:
    def __init__(
        self, structure: Structure, parameters: Parameters, source: Source, draft: Draft
    ) -> None:
        self.structure = structure
        self.sheet = structure.sheet
        self.parameters = parameters
        self.source = source
        self.draft = draft
        self.columns = Columns()
        self.open: dict[int, str] = {}
        """The columns whose label is no known word, each with the name that it spells."""
        self.kinds: dict[int, Counter[str]] = defaultdict(Counter)

    def classify(self, declared: Names, operations: Names) -> Columns:
        """Also moves the parameter rows into `parameters`. `declared` are other sheets' types."""
        self._read_labels(declared)
        tally: dict[int, Counter[Value]] = defaultdict(Counter)
        settled = self.structure.labels.keys() - self.open.keys()
        for position in self.structure.operations:
            for column, value in self.sheet.rows[position].items():
                if column not in settled:
                    tally[column][value] += 1
        for column, cells in tally.items():
            for value, count in cells.items():
                self.kinds[column][_kind(value)] += count
            if column not in self.open:
                self._unlabelled(column, list(cells), operations)

        by_column = self._parameter_cells()
        self._choose_part_types(by_column, declared)
        for parameter, cell in by_column:
            if cell.column in self.columns.part_types:
                self.parameters.add(parameter, self.columns.part_types[cell.column], cell)
            elif parameter in ("capacity", "format version") and readings(cell.value):
                self.parameters.add(parameter, None, cell)
            elif readings(cell.value):
                message = (
                    f"this {parameter} is not under a part type; move it to that type's column"
                )
                self.draft.faults.append(cell.fault(message))
        return self.columns

    def _read_labels(self, declared: Names) -> None:
        header, columns = self.structure.header, self.columns
        for column, label in self.structure.labels.items():
            meaning = COLUMNS.get(word(label))
            if isinstance(label, Unreadable):
                self.draft.faults.append(Cell(self.sheet, header, column).fault(label.reason))
            elif column == self.structure.key:
                continue
            elif word(label) in TOTALS:
                self.draft.warnings.append(f"the column {quote(text_of(label))} is skipped")
            elif meaning in (*NAMING, "description"):
                columns.descriptions.append(column)
            elif meaning in columns.known:
                message = f"a second column of {quote(meaning or '')}; join the two or rename one"
                self.draft.faults.append(Cell(self.sheet, header, column).fault(message))
            elif meaning:
                columns.known[meaning] = column
            elif word(label) in ("successor", "successors"):
                message = 'successors are not read here; use "after", or a sheet "Precedence"'
                self.draft.faults.append(Cell(self.sheet, header, column).fault(message))
            elif word(label) in PARAMETERS:
                message = f"{quote(text_of(label))} belongs in a row or a sheet of types; move it"
                self.draft.faults.append(Cell(self.sheet, header, column).fault(message))
            else:
                self.open[column] = declared.find(label) or name_in(label)

    def _unlabelled(self, column: int, cells: list[Value], operations: Names) -> None:
        """Left of the names it is a row counter; right of them it may be data that slipped."""
        is_data = any(
            _kind(value) not in ("text", "no") or operations.find(value) for value in cells
        )
        if is_data and (column > self.structure.key or self.kinds[column]["mark"]):
            row = next(r for r in self.structure.operations if column in self.sheet.rows[r])
            message = 'this column has no header; add one, or put a list such as "1, 2" in quotes'
            self.draft.faults.append(Fault(message, self.sheet.place(row, column)))
        else:
            self.draft.warnings.append(f"column {letters(column)} has no header and is not used")

    def _parameter_cells(self) -> list[tuple[str, Cell]]:
        """The values that go by column. Lone values go straight to `parameters`."""
        by_column = []
        for position in self.structure.parameters:
            row, at = self.sheet.rows[position], label_column(self.structure, position)
            parameter = PARAMETERS[word(row[at])]
            columns, beside = self._values_of(row, at, 1), at + 1
            if not columns:  # The names may be in the last column.
                columns, beside = self._values_of(row, at, -1), at - 1
            cells = [
                Cell(self.sheet, position, c, (parameter, *filter(None, [self.open.get(c)])))
                for c in columns
            ]
            if columns == [beside]:
                self.parameters.add(parameter, None, cells[0])
            else:
                by_column += [(parameter, cell) for cell in cells]
        return by_column

    def _values_of(self, row: dict[int, Value], label: int, side: int) -> list[int]:
        """The columns on one side of a row's label that hold its values, and not a remark."""
        return [
            column
            for column, value in row.items()
            if column == label + side
            or ((column - label) * side > 0 and (readings(value) or self._holds_work(column)))
        ]

    def _holds_work(self, column: int) -> bool:
        kinds = self.kinds[column]
        return column in self.open and kinds["text"] * 2 <= kinds.total()

    def _choose_part_types(self, by_column: list[tuple[str, Cell]], declared: Names) -> None:
        costs = [cell for parameter, cell in by_column if parameter == "setup cost"]
        priced = {
            cell.column
            for cell in costs
            if readings(cell.value) or isinstance(cell.value, Unreadable)
        }
        has_costs = bool(priced or self.parameters.types_with("setup cost"))
        named = {*declared.known, *self.source.overrides.setup_costs}
        chosen = {c for c, name in self.open.items() if c in priced or name in named}
        if "types" not in self.columns.known:
            chosen |= {c for c in self.open if _mostly(self.kinds[c], "mark")}
            numeric = {
                c for c in self.open if _mostly(self.kinds[c], "mark", "zero", "one", "number")
            }
            binary = {c for c in numeric if not self.kinds[c]["number"]}
            if not has_costs:
                chosen |= numeric
            elif chosen <= binary and not any(self.kinds[c]["mark"] for c in chosen):
                chosen |= binary  # In a matrix of 0 and 1, those are marks.
        self.columns.part_types = {column: self.open[column] for column in sorted(chosen)}
        has_numbers = any(self.kinds[column]["number"] for column in chosen)
        self.columns.one_is_a_mark = "time" in self.columns.known or not has_numbers
        if unused := [quote(name) for column, name in self.open.items() if column not in chosen]:
            reason = "a setup cost makes one a part type"
            if (listed := self.columns.known.get("types")) is not None:
                reason = (
                    f"the part types are read from {quote(text_of(self.structure.labels[listed]))}"
                )
            self.draft.warnings.append(f"columns that are not used: {listing(unused)}; {reason}")


def _kind(value: Value) -> str:
    if mark := vocabulary.mark(value):
        return "mark" if mark == "yes" else "no"
    if timed_mark(value):
        return "mark"
    numbers = set(readings(value).values())
    if numbers == {0}:
        return "zero"
    if numbers == {1}:
        return "one"
    return "number" if numbers or isinstance(value, Unreadable) else "text"


def _mostly(kinds: Counter[str], *wanted: str) -> bool:
    """Cells that say "not needed" tell nothing about a column."""
    telling = kinds.total() - kinds["no"] - ("zero" not in wanted) * kinds["zero"]
    found = sum(kinds[kind] for kind in wanted)
    return found > 0 and 2 * found >= telling
