"""The values of a sweep: 4..8, 50..70:5 or 4,6,9."""

from __future__ import annotations

from decimal import Decimal
from itertools import product

from setupmin_cp import InputError, values
from setupmin_cp.text import number, show

_MOST_RUNS = 10_000


def grid(capacities: str | None, cycle_times: str | None) -> list[tuple[int | None, str | None]]:
    """Every (capacity, cycle time) to run. None keeps the file's own."""
    faults = values.Faults()
    sizes = faults.take(
        lambda text: [*map(values.positive, _values(text))], capacities or "1", "--capacity"
    )
    times = faults.take(
        lambda text: [*map(number, _values(text))], cycle_times or "1", "--cycle-time"
    )
    faults.raise_any()
    _check(len(sizes) * len(times))
    return list(product(sizes if capacities else [None], times if cycle_times else [None]))


def _values(text: str) -> list[Decimal]:
    found: list[Decimal] = []
    for item in text.split(","):
        span, _, step_text = item.partition(":")
        first_text, dots, last_text = span.partition("..")
        if "-" in span[1:]:
            raise InputError(f"{show(item)} is not a range; write one as in 4..8 or 50..70:5")
        first = values.amount(first_text)
        last, step = values.amount(last_text if dots else first), values.amount(step_text or 1)
        if last < first or not step:
            raise InputError(f"{show(item)} holds no value; write a range as in 4..8 or 50..70:5")
        steps = int(values.EXACT.divide_int(last - first, step))
        _check(len(found) + steps)
        found += [first + turn * step for turn in range(steps + 1)]
    return list(dict.fromkeys(found))


def _check(runs: int) -> None:
    if runs > _MOST_RUNS:
        raise InputError(
            f"that is more than {_MOST_RUNS:,} runs; use a larger step, as in 50..900:50"
        )
