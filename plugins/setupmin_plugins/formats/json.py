"""JSON: the format that holds everything."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from json.encoder import encode_basestring, encode_basestring_ascii
from typing import Any

from setupmin_cp import InputError, Problem, Result, StoredPlan, Verdict
from setupmin_cp.plugin import Draft, Fault, Source, Table, exact_text, quote, show

from .decoding import decode, glance


class Json:
    """Problems, results and study tables as JSON."""

    extensions = (".json",)
    format_version = 3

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
        data = loads(decode(source, warnings))
        stored = StoredPlan.from_dict(data)
        if not stored.plan:
            raise InputError("the file holds no plan; give a result that `solve -o` wrote")
        is_own = not data.keys().isdisjoint(("status", "valid", "overrides"))
        overrides = (stored.overrides or {}) if is_own else None
        return replace(stored, overrides=overrides, warnings=tuple(warnings))

    def write_problem(self, problem: Problem) -> bytes:
        return f"{dumps(problem.to_dict())}\n".encode()

    def write_result(self, result: Result | Verdict) -> bytes:
        return f"{dumps(result.to_dict())}\n".encode()

    write_verdict = write_result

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
        raise InputError("the JSON is nested too deeply; a problem needs six levels") from None


def dumps(value: Any, levels: int = 2, indent: str = "") -> str:
    """JSON with exact decimals. The outer `levels` get a line for each item, the rest none."""
    if isinstance(value, str):
        return encode_basestring(value) if value.isprintable() else encode_basestring_ascii(value)
    if type(value) is int:
        return str(value)
    if isinstance(value, Decimal) or type(value) is Fraction:
        return _number(value)
    if levels <= 0 and (line := _in_one_go(value)):
        return line
    inner = indent + "  "
    if isinstance(value, (list, tuple)):
        items, ends = value, "[]"
        parts = [dumps(item, levels - 1, inner) for item in value]
    elif isinstance(value, (dict, Mapping)):
        items, ends = list(value.values()), "{}"
        parts = [f"{dumps(key)}: {dumps(item, levels - 1, inner)}" for key, item in value.items()]
    else:
        return json.dumps(value)
    if levels > 0 and (not indent or any(isinstance(item, Mapping) for item in items)):
        return f"{ends[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{ends[1]}"
    return ends[0] + ", ".join(parts) + ends[1]


def _in_one_go(value: Any) -> str | None:
    """The standard encoder is much quicker. None where it would write something else."""
    try:
        line: str = _ENCODER.encode(value)
    except ValueError:
        return None
    return line if line.isprintable() and (line.isascii() or "\\" not in line) else None


def _native(value: Any) -> Any:
    return _native_number(value) if isinstance(value, (Decimal, Fraction)) else dict(value)


@lru_cache(maxsize=4_096)
def _native_number(value: Decimal | Fraction) -> Any:
    native = json.loads(text := _number(value))
    if json.dumps(native) != text:
        raise ValueError(f"a float cannot hold {text}")
    return native


_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=_native)


@lru_cache(maxsize=4_096)
def _number(value: Decimal | Fraction) -> str:
    text = exact_text(value)
    return f'"{text}"' if "/" in text else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        owner = f"the object named {show(result['name'])}" if "name" in result else "one object"
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quote(key)} stands twice in {owner}; remove one")
    return result
