"""Calls to an objective plugin, held to its contract."""

from __future__ import annotations

from decimal import Decimal
from operator import index

from . import registry
from .contracts import Objective
from .errors import PluginError, blaming
from .instance import Instance
from .plan import Layout
from .scaling import unscale
from .text import quote

SETUP_COST = "setup-cost"


class Pricer:
    """One objective on one instance."""

    def __init__(self, name: str, instance: Instance) -> None:
        self.name = name
        self.instance = instance
        self.objective: Objective = registry.load("objective", name)()
        self._plugin = f"the objective plugin {quote(name)}"

    def value(self, layout: Layout) -> int:
        with blaming(self._plugin):
            value = index(self.objective.evaluate(self.instance, layout))
        if value < 0:
            raise PluginError(f"{self._plugin} gave the value {value}, but values are 0 or more")
        return value

    def bound(self, stations: int) -> int:
        if not hasattr(self.objective, "bound"):
            return 0
        with blaming(self._plugin):
            return max(0, index(self.objective.bound(self.instance, stations)))

    def in_user_units(self, value: int) -> Decimal:
        if not hasattr(self.objective, "unit"):
            return Decimal(value)
        with blaming(self._plugin):
            return unscale(value, self.objective.unit(self.instance))

    def price(self, layout: Layout) -> Decimal:
        return self.in_user_units(self.value(layout))
