"""A short cycle for a very large line, where one try of a solver takes many seconds."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from ..model.plan import Layout, compact, staffed_machines
from ..presolve.next_fit import KEPT_OPEN, next_fit
from .limits import CycleTime
from .size import LineSize

_PASSES = 7
_FIRST_GUESS = Fraction(23, 20)
"""Times the bound."""
_CLOSE_ENOUGH = Fraction(1, 200)


def squeezed(
    limit: CycleTime, size: LineSize, low: int, high: int, tries: int, stopped: Callable[[], bool]
) -> Layout | None:
    """The plan that needs the least value from `low` to below `high`, in a few passes of next fit.

    Each pass says by what share the line is too long or too short, which gives the next value.
    """
    found, guess = None, low * _FIRST_GUESS
    for _ in range(_PASSES):
        if high - low <= high * _CLOSE_ENOUGH or stopped():
            break
        value = min(high - 1, max(low, math.ceil(guess)))
        instance = size.applied(limit.sketch_at(value))
        layout = next_fit(instance, KEPT_OPEN, stopped, tries)
        if layout and size.admits(instance, layout):
            found, high = layout, value
        else:
            low = value + 1
        if layout is None:
            guess = Fraction(min(4 * value, low + high), 2)
        else:
            shares = [Fraction(staffed_machines(layout), c.most) for c in instance.ceilings]
            guess = value * max([Fraction(instance.length(compact(layout)), size.budget), *shares])
    return found
