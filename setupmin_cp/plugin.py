"""All that the author of a plugin needs to import. docs/plugins.md builds one step by step."""

from .contracts import (
    CheckedRule,
    CpSatLine,
    Format,
    LoweringRule,
    Objective,
    Offer,
    Request,
    Solver,
    Source,
    Table,
)
from .draft import Draft
from .fields import OperationName
from .instance import Instance
from .plan import Layout, PartialPlan, Station, layout_of
from .primitives import Allowed, AtMost, Order, Together
from .registry import register
from .search import Incumbent, Search

__all__ = [
    "Allowed",
    "AtMost",
    "CheckedRule",
    "CpSatLine",
    "Draft",
    "Format",
    "Incumbent",
    "Instance",
    "Layout",
    "LoweringRule",
    "Objective",
    "Offer",
    "OperationName",
    "Order",
    "PartialPlan",
    "Request",
    "Search",
    "Solver",
    "Source",
    "Station",
    "Table",
    "Together",
    "layout_of",
    "register",
]
