"""CSV and TSV, with whatever separator the file turns out to use."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

from setupmin_cp import InputError
from setupmin_cp.errors import Fault
from setupmin_cp.plugin import Source

from .decoding import decode, glance
from .tables import Tabular
from .tables.grid import Page, Sheet, Text
from .tables.names import literal
from .tables.numbers import unambiguous
from .tables.structure import header_strength

_SEPARATORS = ",;\t|"
_SEP_LINE = r'(?i)\s*"?sep=([^"\s]|\t)"?[,;\t ]*\n'


class Csv(Tabular):
    """Problems, plans and study tables as text separated by commas, semicolons or tabs."""

    extensions: tuple[str, ...] = (".csv",)
    separator = ","

    def recognises(self, data: bytes) -> bool:
        text = glance(data)
        return not text.startswith("{") and any(_strength(text, s)[0] for s in _SEPARATORS)

    def sheets(self, source: Source, warnings: list[str]) -> list[Sheet]:
        if source.data.startswith(b"PK\x03\x04"):
            raise InputError("this is a workbook, not text; name it .xlsx or .ods")
        text = decode(source, warnings)
        if stated := re.match(_SEP_LINE, text):
            # Spreadsheets do not count this line as a row either.
            separator, text = stated[1], text[stated.end() :]
        else:
            separator = max(_SEPARATORS, key=lambda s: _strength(text[:500_000], s))
        # No program that writes decimal commas also separates cells with them.
        sheet = Sheet(decimal="." if separator == "," else None)
        position = -1
        try:
            for position, row in enumerate(_records(text, separator)):
                for column, value in enumerate(row):
                    if value:
                        sheet.put(position, column, value)
        except csv.Error as error:
            message = f"this row cannot be read ({error}); check its quotation marks"
            raise InputError(Fault(message, sheet.place(position + 1))) from None
        return [sheet]

    def encode(self, pages: Sequence[Page]) -> bytes:
        (page,) = pages
        stream = io.StringIO()
        rows = ([_text(value) for value in row] for row in page.rows)
        csv.writer(stream, delimiter=self.separator).writerows(rows)
        text = stream.getvalue()
        # Without the mark, Excel reads anything beyond ASCII in the local code page.
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")


class Tsv(Csv):
    """As CSV, but written with tabs."""

    extensions = (".tsv", ".tab")
    separator = "\t"


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # Spaces may follow a closing quote; a quote that never closes would swallow rows.
    if '" ' in text:
        text = re.sub(
            rf'(^|{re.escape(separator)})( *"[^"\n]*") +(?={re.escape(separator)}|$)',
            r"\1\2",
            text,
            flags=re.M,
        )
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)


def _strength(text: str, separator: str) -> tuple[int, int]:
    """How good a header the separator gives, near the top of the text."""
    best = (0, 0)
    for line in islice(filter(str.strip, text.splitlines()), 200):
        try:
            row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        best = max(best, header_strength({c: v.strip() for c, v in enumerate(row) if v.strip()}))
    return best


def _text(value: object) -> str:
    if isinstance(value, Text):
        return literal(value, typed=False)
    if isinstance(value, Decimal | float):
        return unambiguous(value)
    return "" if value is None else str(value)
