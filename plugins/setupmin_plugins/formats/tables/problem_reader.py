"""From sheets to the draft of a problem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from setupmin_cp import InputError, values
from setupmin_cp.errors import Fault
from setupmin_cp.plugin import Draft, Source
from setupmin_cp.text import listing, quote, show

from . import side_sheets, vocabulary
from .columns import Classifier, timed_mark
from .doubts import doubts, mixed_units
from .grid import Cell, Sheet, Unreadable, text_of
from .names import Names, name_in, names_in
from .numbers import Convention, readings
from .parameters import Parameters, describe_line
from .plan_reader import is_written_plan
from .rule_cells import RULE_COLUMNS, RuleCells
from .structure import Structure, analyse, find_header
from .vocabulary import is_blank

_ONLY_TYPE = "part"
_NUMERIC = ("size", "count", "time")


def read_problem(sheets: list[Sheet], source: Source, draft: Draft) -> None:
    sheets = [sheet for sheet in sheets if sheet.rows]
    main, header = _operations_sheet(sheets)
    reader = _Reader(analyse(main, header, draft.warnings), source, draft)
    reader.read([sheet for sheet in sheets if sheet is not main])


def _operations_sheet(sheets: list[Sheet]) -> tuple[Sheet, int]:
    def is_side_sheet(sheet: Sheet) -> bool:
        return side_sheets.is_precedence(sheet) or side_sheets.type_header(sheet) is not None

    headed = [(sheet, header) for sheet in sheets if (header := find_header(sheet)) is not None]
    if not headed:
        raise InputError(
            'no header was found; name the first column "operation", with a column for each part '
            'type or one named "types" beside it (`setupmin template line.csv` writes an example)'
        )

    if any(is_written_plan(sheet.rows[header]) for sheet, header in headed):
        raise InputError("this is a plan, not a problem; give the file that was solved first")

    def unlikeliness(candidate: tuple[Sheet, int]) -> tuple[bool, ...]:
        sheet, header = candidate
        is_named = vocabulary.COLUMNS.get(vocabulary.word(sheet.name)) == "operation"
        return (
            not is_named,
            is_side_sheet(sheet),
            header == max(sheet.rows),
            len(sheet.rows[header]) < 3,
        )

    return min(headed, key=unlikeliness)


class _Reader:
    def __init__(self, structure: Structure, source: Source, draft: Draft) -> None:
        self.structure = structure
        self.sheet = structure.sheet
        self.source = source
        self.draft = draft
        self.parameters = Parameters()
        self.types = Names()
        self.listed: dict[int, Sequence[str]] = {}
        self.names = self._operation_names()
        self.operations = Names(self.names.values())
        self.rules = RuleCells(self.operations, draft)

    def read(self, others: list[Sheet]) -> None:
        draft = self.draft
        self._read_titles()
        others = [sheet for sheet in others if not self._read_part_types(sheet)]
        self.columns = Classifier(self.structure, self.parameters, self.source, draft).classify(
            self.types, self.operations
        )
        draft.warnings += doubts(self.structure, self.columns, self.types.known)
        draft.faults += mixed_units(self.structure, self.columns)
        part_types = self._part_types()
        for sheet in others:
            self._read_other(sheet)

        cells = chain(self.parameters.cells(), self._numeric_cells())
        self.convention = Convention(cells, self.source.decimal, draft.faults)
        found = self.parameters.read(self.convention)
        describe_line(found, part_types, self.source, draft)
        everywhere = ("cycle time", None) in found or self.source.overrides.cycle_time is not None
        self.timed = {name for name in part_types if everywhere or ("cycle time", name) in found}

        draft.data["operations"] = []
        for position, name in self.names.items():
            draft.places["operations", len(draft.data["operations"])] = self.sheet.place(position)
            draft.data["operations"].append(self._operation(position, name))
        self.rules.finish()

    def _operation_names(self) -> dict[int, str]:
        named = {}
        for position in self.structure.operations:
            value = self.sheet.rows[position].get(self.structure.key)
            if value is None or isinstance(value, Unreadable):
                message = (
                    value.reason
                    if value
                    else "this row has no operation name; add one or clear the row"
                )
                self.draft.faults.append(
                    Fault(message, self.sheet.place(position, self.structure.key))
                )
            else:
                named[position] = value
        return dict(zip(named, names_in(list(named.values())), strict=True))

    def _read_titles(self) -> None:
        """The first line above the header names the line."""
        for position in self.structure.titles:
            row = list(self.sheet.rows[position].values())
            if len(row) == 1 and "name" not in self.draft.data:
                self.draft.data["name"] = name_in(row[0])
            else:
                where = f"{self.sheet.place(position)}, {show(text_of(row[0]))},"
                self.draft.warnings.append(f"{where} is above the header and is not used")

    def _read_part_types(self, sheet: Sheet) -> bool:
        header = side_sheets.type_header(sheet)
        if header is not None:
            side_sheets.read_part_types(
                sheet, header, self.parameters, self.types, self.draft.warnings
            )
        return header is not None

    def _read_other(self, sheet: Sheet) -> None:
        warnings = self.draft.warnings
        if side_sheets.is_precedence(sheet):
            for link in side_sheets.read_links(sheet, self.operations, warnings):
                self.rules.add_link(link)
        elif find_header(sheet) is not None or not side_sheets.read_values(
            sheet, self.parameters, self.types, warnings
        ):
            warnings.append(f"the sheet {quote(sheet.name)} is not used")

    def _part_types(self) -> list[str]:
        """In the order of their columns. A name that heads two stays twice, to be reported."""
        names = list(self.columns.part_types.values())
        for index, column in enumerate(self.columns.part_types):
            self.draft.places["part_types", index] = self.sheet.place(self.structure.header, column)
        for name in names:
            self.types.add(name)
        if "types" in self.columns.known:
            self.listed = {position: self._listed_types(position) for position in self.names}
        elif not self.types.known and "time" in self.columns.known:
            self.listed = dict.fromkeys(self.names, (self.types.add(_ONLY_TYPE),))
            self.draft.warnings.append(
                f"no part types are given, so all is for one, {quote(_ONLY_TYPE)}"
            )
        headed = set(names)
        return names + [name for name in self.types.known if name not in headed]

    def _listed_types(self, position: int) -> list[str]:
        value = self.sheet.rows[position].get(self.columns.known.get("types", -1))
        if name_in(value) in self.source.overrides.setup_costs:
            return [self.types.add(name_in(value))]
        return [
            self.types.find(item) or self.types.add(name_in(item))
            for item in self.types.items(value)
        ]

    def _numeric_cells(self) -> Iterator[Cell]:
        columns = {*self.columns.part_types, *(self.columns.known.get(key) for key in _NUMERIC)}
        for position in self.names:
            yield from (
                Cell(self.sheet, position, c) for c in self.sheet.rows[position] if c in columns
            )

    def _cell(self, position: int, column: int) -> Cell:
        label = name_in(self.structure.labels[column])
        return Cell(self.sheet, position, column, (self.names[position], label))

    def _operation(self, position: int, name: str) -> dict[str, Any]:
        row = self.sheet.rows[position]
        operation: dict[str, Any] = {"name": name}
        for meaning, column in self.columns.known.items():
            if is_blank(value := row.get(column)):
                continue
            cell = self._cell(position, column)
            if meaning in RULE_COLUMNS:
                self.rules.add(meaning, name, cell)
            elif meaning in _NUMERIC:
                number = self.convention.read(
                    cell, values.amount if meaning == "time" else values.positive
                )
                operation[meaning] = 1 if number is None else number
            elif isinstance(value, Unreadable):
                self.draft.faults.append(cell.fault(value.reason))
        if notes := [name_in(row[column]) for column in self.columns.descriptions if column in row]:
            operation["description"] = "; ".join(filter(None, notes))

        times: dict[str, Decimal | None] = dict.fromkeys(self.listed.get(position, ()))
        for column in row:
            if column in self.columns.part_types:
                self._read_need(position, column, times)
        shared = operation.pop("time", None)
        untimed = [quote(t) for t, time in times.items() if time is None and t in self.timed]
        if untimed and shared is None:
            message = (
                f"{quote(name)} has no time for {listing(untimed)}, where a cycle time applies; "
                'write the time in place of the mark, or in a column "time"'
            )
            self.draft.faults.append(Fault(message, self.sheet.place(position)))
        operation["types"] = list(times)
        if shared is not None or any(times.values()):
            operation["time"] = {
                t: (shared or 0) if time is None else time for t, time in times.items()
            }
        return operation

    def _read_need(self, position: int, column: int, times: dict[str, Decimal | None]) -> None:
        """Note in `times` whether a cell of the matrix says "needed", and with what time."""
        value, part_type = self.sheet.rows[position][column], self.columns.part_types[column]
        if mark := vocabulary.mark(value):
            if mark == "yes":
                times[part_type] = None
            return
        cell, stated = self._cell(position, column), timed_mark(value)
        if not stated and not readings(value) and not isinstance(value, Unreadable):
            message = f"{show(value)} is neither a mark nor a time; write x, a number or nothing"
            self.draft.faults.append(cell.fault(message))
            times[part_type] = Decimal(0)
            return
        number = self.convention.read(cell, values.amount, stated)
        if stated or number is None:
            times[part_type] = number or Decimal(0)
        elif number == 1 and self.columns.one_is_a_mark:
            times[part_type] = None
        elif number:
            times[part_type] = number
            if "time" in self.columns.known:
                message = (
                    f'{show(value)} is not a mark, and times are in the column "time"; write x'
                )
                self.draft.faults.append(cell.fault(message))
