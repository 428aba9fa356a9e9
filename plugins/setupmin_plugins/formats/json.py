"""JSON: the format that holds everything."""

from __future__ import annotations

import json
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from setupmin_cp import InputError, Problem, Result, Station, StoredPlan, values
from setupmin_cp.draft import Overrides, check_version, to_data
from setupmin_cp.errors import Fault
from setupmin_cp.parts import first_repeat
from setupmin_cp.plugin import Draft, Source, Table
from setupmin_cp.text import number, quote, show

from .decoding import decode, glance


class Json:
    """Problems, results and study tables as JSON."""

    extensions = (".json",)

    def recognises(self, data: bytes) -> bool:
        return glance(data).startswith("{")

    def read_problem(self, source: Source) -> Draft:
        warnings: list[str] = []
        data = loads(decode(source, warnings))
        if isinstance(data, dict) and "plan" in data and "operations" not in data:
            raise InputError("this is a result, not a problem; give the file that was solved")
        return Draft(data, warnings=warnings)

    def read_plan(self, source: Source) -> StoredPlan:
        warnings: list[str] = []
        data = values.mapping(loads(decode(source, warnings)))
        check_version(data)
        if not data.get("plan"):
            raise InputError("the file holds no plan; give a result that `solve -o` wrote")
        faults = values.Faults()
        plan = faults.take(lambda entries: values.each(_station, entries), data["plan"], "plan")
        overrides = faults.take(read_overrides, data.get("overrides", {}), "overrides")
        faults.raise_any()
        return StoredPlan(plan, overrides if "status" in data else None, tuple(warnings))

    def write_problem(self, problem: Problem) -> bytes:
        return f"{dumps(to_data(problem))}\n".encode()

    def write_result(self, result: Result) -> bytes:
        return f"{dumps(result.to_dict())}\n".encode()

    def write_table(self, table: Table) -> bytes:
        keys = [column.replace(" ", "_") for column in table.columns]
        return f"{dumps([dict(zip(keys, row, strict=True)) for row in table.rows], 1)}\n".encode()


def loads(text: str) -> Any:
    """Parse with exact numbers. What the json module lets through in silence is an error."""
    try:
        return json.loads(
            text,
            parse_float=Decimal,
            parse_int=lambda digits: int(digits) if len(digits) < 30 else Decimal(digits),
            parse_constant=Decimal,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON ({error.msg}); check commas, quotes and brackets here"
        raise InputError(Fault(message, f"line {error.lineno}, column {error.colno}")) from None
    except InvalidOperation:
        raise InputError("a number has an exponent beyond every limit; correct it") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply; a problem needs five levels") from None


def dumps(value: Any, levels: int = 2, indent: str = "") -> str:
    """JSON with exact decimals. The outer `levels` get a line for each item, the rest none."""
    if isinstance(value, Decimal):
        return number(value)
    if isinstance(value, Mapping):
        keys, items, ends = [f"{dumps(key)}: " for key in value], list(value.values()), "{}"
    elif isinstance(value, list | tuple):
        keys, items, ends = [""] * len(value), list(value), "[]"
    else:
        return json.dumps(value, ensure_ascii=isinstance(value, str) and not value.isprintable())
    inner = indent + "  "
    parts = [key + dumps(item, levels - 1, inner) for key, item in zip(keys, items, strict=True)]
    if levels > 0 and (not indent or any(isinstance(item, Mapping) for item in items)):
        return f"{ends[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{ends[1]}"
    return ends[0] + ", ".join(parts) + ends[1]


def read_overrides(value: object) -> Mapping[str, Any]:
    """The overrides that a result records, in normal form."""
    given = values.mapping(value)
    costs = values.mapping(given.get("setup_costs", {}))
    return Overrides.parse(given.get("capacity"), given.get("cycle_time"), costs).recorded()


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        owner = f"the object named {show(result['name'])}" if "name" in result else "one object"
        key = first_repeat(key for key, _ in pairs)
        raise InputError(f"the key {quote(key)} stands twice in {owner}; remove one")
    return result


def _station(entry: object) -> Station[str]:
    given = values.mapping(entry)
    faults = values.Faults()
    faults.check_keys(given, ("repeat", "operations"), ("operations",))
    repeat = faults.take(values.positive, given.get("repeat", 1), "repeat")
    listed = faults.take(values.mapping, given.get("operations", {}), "operations") or {}
    held = {
        faults.take(values.name, name, "operations"): faults.take(
            values.positive, count, "operations", name
        )
        for name, count in listed.items()
    }
    faults.raise_any()
    return Station(held, repeat)
