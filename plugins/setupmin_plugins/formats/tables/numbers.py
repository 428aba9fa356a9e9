"""Numbers as people write them: 12.5, "12,5", "1 250,50 EUR". A file has one convention."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from setupmin_cp import InputError
from setupmin_cp.errors import Fault
from setupmin_cp.text import number, quote, show

from .grid import Cell, Unreadable, Value

Parsed = TypeVar("Parsed")

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₺₽₪]|EUR|USD|GBP|CHF|JPY|CNY|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)"
_DRESSED = re.compile(rf"{_CURRENCY}?\s*([-+]?)\s*{_CURRENCY}?\s*(\S.*?)\s*{_CURRENCY}?", re.I)
_GROUPERS = " '\u2019\xa0\u202f\u2009"
_FORMS = {
    sign: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}{_GROUPERS}][0-9]{{2,3}})*"
        rf"[{other}{_GROUPERS}][0-9]{{3}})(?:[{sign}](?P<part>[0-9]*))?(?P<power>[eE][-+]?[0-9]{{1,9}})?"
    )
    for sign, other in ((".", ","), (",", "."))
}


def readings(value: Value) -> dict[str, Decimal]:
    """What a value means under each decimal sign that can make sense of it."""
    if isinstance(value, Decimal):
        return dict.fromkeys(_FORMS, value)
    return _readings(value) if isinstance(value, str) and len(value) < 100 else {}


@lru_cache(maxsize=65_536)
def _readings(text: str) -> dict[str, Decimal]:
    dressed = _DRESSED.fullmatch(text)
    found = {}
    for sign, form in _FORMS.items():
        if dressed and (parts := form.fullmatch(dressed[2])) and (parts["whole"] or parts["part"]):
            whole = re.sub("[^0-9]", "", parts["whole"])
            found[sign] = Decimal(
                f"{dressed[1]}0{whole}.{parts['part'] or 0}{parts['power'] or ''}"
            )
    return found


def unambiguous(value: Decimal | float) -> str:
    """A number as text that no convention reads as thousands."""
    text = number(Decimal(str(value)))
    return f"{text}0" if len(set(readings(text).values())) > 1 else text


class Convention:
    """The file's decimal sign, settled by the user or by the cells that hold its numbers."""

    def __init__(self, cells: Iterable[Cell], stated: str | None, faults: list[Fault]) -> None:
        self.faults = faults
        self.sign = stated
        self._witness: Cell | None = None
        for cell in () if stated else cells:
            if len(signs := readings(cell.value)) == 1:
                self.sign, self._witness = next(iter(signs)), cell
                break

    def read(
        self, cell: Cell, parse: Callable[[Decimal], Parsed], value: Value | None = None
    ) -> Parsed | None:
        """The cell's number, through `parse`; or None, with a fault noted."""
        try:
            return parse(self._number(cell, cell.value if value is None else value))
        except InputError as error:
            self.faults.append(cell.fault(error.faults[0].message))
            return None

    def _number(self, cell: Cell, value: Value) -> Decimal:
        if isinstance(value, Unreadable):
            raise InputError(value.reason)
        found = readings(value)
        if not found:
            raise InputError(f"{show(value)} is not a number; write one such as 12.5, with no unit")
        if self.sign in found:
            return found[self.sign]
        if self.sign:
            source = f"{self._witness.place} has" if self._witness else "--decimal gives"
            raise InputError(
                f"{show(value)} does not use the decimal sign {quote(self.sign)} that {source}; "
                "write all numbers one way"
            )
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if cell.sheet.decimal and cell.sheet.decimal in str(value):
            return found[cell.sheet.decimal]
        small, large = sorted(found.values())
        raise InputError(
            f"{show(value)} may be {number(small)} or {number(large)}; "
            'give the decimal sign with --decimal "," or --decimal "."'
        )
