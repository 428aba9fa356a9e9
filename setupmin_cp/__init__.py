"""Assign operations to stations: fewest stations first, then least setup cost.

The public surface is `__all__` here, in `setupmin_cp.plugin`, in `setupmin_cp.testing` and in
`setupmin_plugins`. Every other module is internal.
"""

from .checking import check
from .errors import InputError, PluginError, SetupminError, UnsupportedError
from .files import read, read_plan, write
from .parts import Operation, PartType, Rule
from .plan import Station, StoredPlan
from .problem import Problem
from .result import Bounds, Interrupted, ObjectiveValue, Result, Verdict
from .solving import solve

__all__ = [
    "Bounds",
    "InputError",
    "Interrupted",
    "ObjectiveValue",
    "Operation",
    "PartType",
    "PluginError",
    "Problem",
    "Result",
    "Rule",
    "SetupminError",
    "Station",
    "StoredPlan",
    "UnsupportedError",
    "Verdict",
    "check",
    "read",
    "read_plan",
    "solve",
    "write",
]
