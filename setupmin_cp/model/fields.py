"""Turn plain values into the types that a plugin asks for.

The fields of a rule or an objective, a solver's options and the user's data all come through here.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from .._util.exact import rounded
from .._util.text import exact_text, listing, show
from ..errors import InputError, KeyPath
from . import values
from .notation import Written

Plugin = TypeVar("Plugin")
Name = TypeVar("Name", bound=str)
Parser = Callable[[Any], Any]


class OperationName(str):
    """The type of a field that names an operation. The core checks that it exists."""

    __slots__ = ()


class StationName(str):
    """As `int | StationName`, the type of a field that gives a station by its number or its name.

    The line then has a station of that name, and `Problem.station_number` gives its number.
    """

    __slots__ = ()


class Label(str):
    """The type of a field that holds a name of the user's, which a file may give as a number."""

    __slots__ = ()


_SCALARS: dict[object, Parser] = {
    bool: values.flag,
    int: values.integer,
    float: lambda value: float(values.signed(value)),
    Decimal: lambda value: rounded(values.signed(value)),
    Fraction: lambda value: Fraction(values.signed(value)),
    str: values.text,
    int | str: values.number_or_name,
    int | StationName: lambda value: _station(values.number_or_name(value)),
    Label: lambda value: Label(_data_text(values.signed(value) if type(value) is int else value)),
    OperationName: lambda value: OperationName(values.name(value)),
}


def declared(plugin: type) -> tuple[dataclasses.Field[Any], ...]:
    """The fields that a user may set."""
    if not dataclasses.is_dataclass(plugin):
        return ()
    return tuple(field for field in dataclasses.fields(plugin) if field.init)


def required(plugin: type) -> list[str]:
    """The fields that have no default."""
    missing = dataclasses.MISSING
    return [f.name for f in declared(plugin) if f.default is f.default_factory is missing]


@cache
def parsers(plugin: type) -> dict[str, Parser]:
    """A parser for each field. Raises TypeError on a type that no file could hold."""
    hints = get_type_hints(plugin) if declared(plugin) else {}
    return {field.name: parser(hints[field.name]) for field in declared(plugin)}


def choices(plugin: type) -> dict[str, tuple[Any, ...]]:
    """The values to list for each field that has a fixed set of them, or that can be turned off."""
    hints = get_type_hints(plugin) if declared(plugin) else {}
    found: dict[str, tuple[Any, ...]] = {}
    for field in declared(plugin):
        hint = hints[field.name]
        if hint is bool or get_origin(hint) is Literal:
            found[field.name] = get_args(hint) or (True, False)
        elif NoneType in get_args(hint) and field.default not in (None, dataclasses.MISSING):
            found[field.name] = (field.default, None)
    return found


def parse(plugin: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values as the types that the plugin declares."""
    known = parsers(plugin)
    if given and not dataclasses.is_dataclass(plugin) and vars(plugin).get("__annotations__"):
        remedy = "remove it or, if the plugin is yours, make its class a dataclass"
        raise InputError(*(f"unknown key {show(key)}; {remedy}" for key in given))
    faults = values.Faults()
    faults.check_keys(given, known, required(plugin))
    parsed = {key: faults.take(known[key], given[key], key) for key in given if key in known}
    faults.raise_any()
    return parsed


def build(plugin: type[Plugin], parsed: Mapping[str, Any]) -> Plugin:
    """Construct the plugin. A ValueError from its own checks is the user's mistake."""
    try:
        return plugin(**parsed)
    except ValueError as error:
        raise InputError(str(error)) from None


def named_operations(value: object, *path: str | int) -> Iterator[tuple[OperationName, KeyPath]]:
    """Every operation name in a parsed value, with its place."""
    if isinstance(value, OperationName):
        yield value, path
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            if isinstance(item, OperationName):
                yield item, (*path, index)
            else:
                yield from named_operations(item, *path, index)


def all_of(kind: type[Name], value: object) -> list[Name]:
    """Every operation's or station's name in a parsed value, in order."""
    found: list[Name] = []
    waiting = [value]
    while waiting:
        if isinstance(item := waiting.pop(), kind):
            found.append(item)
        elif isinstance(item, tuple):
            waiting += item[::-1]
    return found


@cache
def parser(hint: Any, for_data: bool = False) -> Parser:
    """Data is typed loosely, as cells are: a number can be text, and one item a list."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint is str and for_data:
        return _data_text
    if hint in _SCALARS:
        return _SCALARS[hint]
    if origin is Literal:
        return partial(_choice, arguments)
    if origin is tuple:
        is_list = arguments[1:] == (...,)
        items = [parser(a, for_data) for a in (arguments[:1] if is_list else arguments)]
        whole = partial(values.each, items[0]) if is_list else partial(_record, items)
        separators = ";" if get_origin(arguments[0]) is tuple else "[;,]"
        return lambda value: whole(_items(value, separators, for_data))
    if origin in (dict, Mapping) and for_data:
        return partial(_table, parser(arguments[1], for_data))
    if origin in (Union, UnionType) and len(arguments) == 2 and NoneType in arguments:
        inner = parser(next(a for a in arguments if a is not NoneType), for_data)
        return lambda value: None if _is_none(value) else inner(value)
    raise TypeError(f"a field cannot be of type {hint}; use a number, text, a Literal or a tuple")


def _station(given: int | str) -> int | StationName:
    return StationName(given) if isinstance(given, str) else given


def _is_none(value: object) -> bool:
    return value is None or (isinstance(value, Written) and value == "none")


def _items(value: object, separators: str, for_data: bool) -> object:
    if isinstance(value, Written):
        return [Written(item.strip()) for item in re.split(separators, value) if item.strip()]
    return (value,) if for_data and not isinstance(value, tuple | Mapping) else value


def _data_text(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_data_text, value))
    return exact_text(value) if isinstance(value, Decimal | Fraction) else values.text(value)


def _table(parse_value: Parser, value: object) -> dict[str, Any]:
    faults = values.Faults()
    rows = {key: faults.take(parse_value, v, key) for key, v in values.mapping(value).items()}
    faults.raise_any()
    return rows


def _choice(choices: tuple[Any, ...], value: object) -> Any:
    for choice in choices:
        if value in (choice, str(choice)):
            return choice
    raise InputError(f"expected {listing(map(show, choices), 'or')}, not {show(value)}")


def _record(item_parsers: list[Parser], value: object) -> tuple[Any, ...]:
    items = values.sequence(value)
    if len(items) != len(item_parsers):
        raise InputError(f"expected a list of {len(item_parsers)}, not {show(items)}")
    if item_parsers.count(item_parsers[0]) == len(items):
        return values.each(item_parsers[0], items)
    return values.each(lambda pair: pair[0](pair[1]), zip(item_parsers, items, strict=True))
