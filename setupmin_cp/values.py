"""Parsers for single values. Each returns the normal form or raises InputError."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from decimal import MAX_PREC, Context, Decimal, InvalidOperation
from numbers import Integral, Real
from typing import Any, TypeVar

from . import limits
from .errors import Fault, InputError
from .text import number, show, suggest

Item = TypeVar("Item")
Number = Decimal | int | float | str

EXACT = Context(prec=MAX_PREC)
"""Adds and multiplies without rounding, whatever the caller's decimal context is."""

_MOST_SUGGESTIONS = 20


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, not {show(value)}")
    if not value.isascii() and any("\ud800" <= c <= "\udfff" for c in value):
        raise InputError(f"{show(value)} holds half a Unicode character; type it again")
    return str(value)


def name(value: object) -> str:
    """A name. Task numbers are names too."""
    if not isinstance(value, str | bool) and isinstance(value, Integral):
        return str(integer(value))
    word = text(value)
    if not word.strip():
        raise InputError("the name is empty; give one")
    if len(word) > limits.NAME_LENGTH:
        raise InputError(f"{show(word)} is longer than {limits.NAME_LENGTH} characters; shorten it")
    return word


def signed(value: object) -> Decimal:
    """An exact number. A float counts as what it prints as, so 0.1 is one tenth."""
    if isinstance(value, bool) or not isinstance(value, Decimal | int | str | Real):
        raise InputError(f"expected a number, not {show(value)}")
    try:
        exact = Decimal(value if isinstance(value, Decimal | int) else str(value))
    except InvalidOperation:
        raise InputError(f"expected a number such as 12.5, not {show(value)}") from None
    if not exact.is_finite():
        raise InputError(f"expected a finite number, not {show(value)}")
    if exact.copy_abs() > limits.NUMBER:
        raise InputError(f"{show(value)} is above the limit of 10^18; use a larger unit")
    if isinstance(value, int):
        return exact
    exact = exact.normalize(EXACT) if exact.adjusted() >= -limits.DECIMAL_PLACES else exact
    if exact and places(exact) > limits.DECIMAL_PLACES:
        raise InputError(f"{show(value)} has over {limits.DECIMAL_PLACES} decimals; round it")
    return Decimal(number(exact)) if exact else Decimal(0)


def places(value: Decimal) -> int:
    """The digits after the decimal point."""
    return max(0, -int(value.as_tuple().exponent))


def amount(value: object) -> Decimal:
    """A cost or a time."""
    exact = signed(value)
    if exact < 0:
        raise InputError(f"{number(exact)} is negative; use 0 or more")
    return exact


def integer(value: object) -> int:
    if type(value) is int and abs(value) <= limits.NUMBER:
        return value
    exact = signed(value)
    if places(exact):
        raise InputError(f"expected a whole number, not {number(exact)}")
    return int(exact)


def positive(value: object) -> int:
    """A size, a count or a capacity."""
    whole = integer(value)
    if whole < 1:
        raise InputError(f"expected a whole number of 1 or more, not {whole}")
    return whole


def flag(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    raise InputError(f"expected true or false, not {show(value)}")


def optional(parse: Callable[[Any], Item]) -> Callable[[Any], Item | None]:
    return lambda value: None if value is None else parse(value)


def sequence(value: object) -> tuple[Any, ...]:
    if isinstance(value, list | tuple):
        return tuple(value)
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"expected a list in [ ], not {show(value)}")
    return tuple(value)


def mapping(value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"expected an object in {{ }}, not {show(value)}")
    return value


def each(parse: Callable[[Any], Item], value: object) -> tuple[Item, ...]:
    """Parse every item of a list, and report all that fail."""
    faults = Faults()
    items = [faults.take(parse, item, index) for index, item in enumerate(sequence(value))]
    faults.raise_any()
    return tuple(items)


class Faults(list[Fault]):
    """Gathers faults, so that one error can report them all."""

    def add(self, message: str, *path: str | int) -> None:
        self.append(Fault(message, path=path))

    def add_unknown(self, message: str, word: str, known: Iterable[str], *path: str | int) -> None:
        # A suggestion scans every known name, so a file of wrong names gets only the first few.
        remedy = suggest(word, known) if len(self) < _MOST_SUGGESTIONS else "correct it"
        self.add(f"{message}; {remedy}", *path)

    def take(self, parse: Callable[[Any], Any], value: object, *path: str | int) -> Any:
        """The parsed value, or None once its faults are noted."""
        try:
            return parse(value)
        except InputError as error:
            self.extend(fault.under(*path) for fault in error.faults)
            return None

    def check_keys(
        self,
        given: Mapping[str, Any],
        known: Iterable[str],
        required: Iterable[str],
        *path: str | int,
    ) -> None:
        for key in given:
            if key not in known:
                self.add_unknown(f"unknown key {show(key)}", str(key), known, *path)
        for key in required:
            if key not in given:
                self.add(f"the key {show(key)} is missing; add it", *path)

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)
