"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings as python_warnings
from collections.abc import Iterator, Sequence
from typing import Any
from zipfile import ZipFile

from setupmin_cp import InputError
from setupmin_cp.plugin import Source

from .tables import Tabular, workbook
from .tables.grid import Page, Sheet, check_cells, letters

_MOST_ROWS = 1_048_576
_WIDEST_COLUMN = 60


class Xlsx(Tabular):
    """Problems, results and study tables as Excel workbooks."""

    extensions = (".xlsx",)
    is_workbook = True

    def recognises(self, data: bytes) -> bool:
        return data.startswith(b"PK") and b"xl/workbook" in data

    def sheets(self, source: Source, warnings: list[str]) -> list[Sheet]:
        with workbook.opened(source.data, "xlsx") as archive, python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")  # About styles and extensions that it drops.
            cells = formulas = merges = 0
            for member in archive.namelist():
                if member.endswith(".xml"):
                    xml = archive.read(member)
                    cells += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b":c ")
                    formulas += bool(re.search(rb"[<:]f[ >]", xml))
                    merges += b"mergeCell " in xml
            check_cells(cells)

            sheets: dict[str, Sheet] = {}
            unsaved = set(_formula_cells(source.data)) if formulas else set()
            for title, row, column, cell in _cells(source.data, data_only=True):
                sheet = sheets.get(title) or sheets.setdefault(title, Sheet(title))
                if cell.value is not None:
                    is_error = cell.data_type == "e"
                    sheet.put(
                        row, column, workbook.BROKEN if is_error else workbook.plain(cell.value)
                    )
                elif cell.data_type == "n" and (title, row, column) in unsaved:
                    sheet.put(row, column, workbook.UNSAVED)
            for title, rows, columns in _merged_cells(source.data, archive) if merges else ():
                sheets.get(title, Sheet()).merged.append((rows, columns))
            return list(sheets.values())

    def encode(self, pages: Sequence[Page]) -> bytes:
        from openpyxl import Workbook

        # Convert first: a refusal half way would leave openpyxl's temporary files behind.
        tables = [
            [[workbook.storable(value) for value in row] for row in page.rows] for page in pages
        ]
        book = Workbook(write_only=True)
        for page, rows in zip(pages, tables, strict=True):
            _write(book.create_sheet(page.name), page, rows)
        stream = io.BytesIO()
        book.save(stream)
        return stream.getvalue()


def _cells(data: bytes, data_only: bool) -> Iterator[tuple[str, int, int, Any]]:
    """(sheet, row, column, cell) for the cells that the file holds, visible sheets first."""
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
    sheets: list[Any] = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    spanned = 0
    for sheet in sheets:
        sheet.reset_dimensions()  # The stated range may be wrong, or the whole sheet.
        for row, cells in enumerate(sheet.iter_rows()):
            if row >= _MOST_ROWS:
                raise InputError(f"a sheet has more than {_MOST_ROWS:,} rows; save it again")
            # A stray cell in a far column pads its row, which costs time but no memory.
            check_cells((spanned := spanned + len(cells)) // 10)
            for column, cell in enumerate(cells):
                if cell is not EMPTY_CELL:
                    yield sheet.title, row, column, cell


def _formula_cells(data: bytes) -> Iterator[tuple[str, int, int]]:
    cells = _cells(data, data_only=False)
    return ((title, row, column) for title, row, column, cell in cells if cell.data_type == "f")


def _merged_cells(data: bytes, archive: ZipFile) -> Iterator[tuple[str, range, range]]:
    """openpyxl lists them only when it holds the whole workbook in memory."""
    from openpyxl import load_workbook
    from openpyxl.worksheet.cell_range import CellRange

    sheets: list[Any] = load_workbook(io.BytesIO(data), read_only=True).worksheets
    for sheet in sheets:
        xml = archive.read(sheet._worksheet_path)
        for reference in re.findall(rb'mergeCell ref="([A-Z0-9:]+)"', xml):
            left, top, right, bottom = CellRange(reference.decode()).bounds
            yield sheet.title, range(top - 1, bottom), range(left - 1, right)


def _write(sheet: Any, page: Page, rows: list[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    def as_text(value: str, bold: bool) -> Any:
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # Or "=1+1" would be stored as a formula.
        cell.quotePrefix = value[0] in "=+-@0"
        if bold:
            cell.font = Font(bold=True)
        return cell

    widths: dict[int, int] = {}
    for row in rows[page.header or 0 :][:200]:
        for column, value in enumerate(row if len(row) > 1 else ()):
            widths[column] = max(widths.get(column, 6), len(str(value or "")))
    for column, width in widths.items():
        sheet.column_dimensions[letters(column)].width = min(width, _WIDEST_COLUMN) + 2
    if page.header is not None and page.header < 3:
        sheet.freeze_panes = f"A{page.header + 2}"

    for position, row in enumerate(rows):
        bold = position == page.header
        sheet.append(
            [
                as_text(v, bold) if isinstance(v, str) and (bold or v[0] in "=+-@0#") else v
                for v in row
            ]
        )
    if page.chart:
        _add_chart(sheet, page)


def _add_chart(sheet: Any, page: Page) -> None:
    from openpyxl.chart import BarChart, Reference

    labels, last = list(page.rows[0]), len(page.rows)
    across, *plotted = (labels.index(name) + 1 for name in page.chart)
    for position, column in enumerate(plotted):
        chart = BarChart()
        chart.add_data(Reference(sheet, column, 1, column, last), titles_from_data=True)
        chart.set_categories(Reference(sheet, across, 2, across, last))
        chart.x_axis.title, chart.legend = page.chart[0], None
        chart.x_axis.delete = chart.y_axis.delete = False
        chart.varyColors = False
        sheet.add_chart(chart, f"{letters(len(labels) + 1)}{1 + 16 * position}")
