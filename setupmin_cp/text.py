"""Wording shared by messages: users' names, lists, suggestions and numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u202f" else ascii(c)[1:-1] for c in text)


def quote(name: str) -> str:
    """A user's name as it stands in a sentence."""
    return f'"{printable(name)}"'


def show(value: object) -> str:
    """A faulty value as it stands in a sentence, cut short if it is long."""
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else f"a list of {len(value)}"
    # Python refuses to print an integer of thousands of digits.
    text = str(Decimal(value) if isinstance(value, int) else value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return quote(text) if isinstance(value, str) else printable(text)


def listing(words: Iterable[str], conjunction: str = "and", most: int = 20) -> str:
    """Join words as in "a, b and c", counting those past the first `most`."""
    items = list(words)
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def plural(count: int, noun: str) -> str:
    """As in "1 station" and "2,000 stations"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else the choices."""
    from difflib import get_close_matches

    choices = {choice.casefold(): choice for choice in known}
    if nearest := get_close_matches(word.casefold(), choices, n=1):
        return f"did you mean {quote(choices[nearest[0]])}?"
    if not choices:
        return "remove it"
    return f"use {listing(map(quote, choices.values()), 'or', most=12)}"


def number(value: Decimal | int) -> str:
    """An exact number with no exponent and no trailing zeros."""
    text = f"{Decimal(value):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def flags(overrides: Mapping[str, Any]) -> str:
    """Recorded overrides, as they are typed on the command line."""
    typed = [
        f"--{key.replace('_', '-')} {number(overrides[key])}"
        for key in ("capacity", "cycle_time")
        if key in overrides
    ]
    for name, cost in overrides.get("setup_costs", {}).items():
        typed.append(f"--setup-cost {quote(name)}={number(cost)}")
    return " ".join(typed) or "the file's own values"
