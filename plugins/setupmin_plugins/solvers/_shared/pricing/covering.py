"""Weights from the linear program that covers the operations with the fewest convex stations.

Whatever weights the operations get, no station holds more than the heaviest that pricing finds. The
program only proposes the weights, so an error in it weakens the bound and never falsifies it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import pywraplp

from setupmin_cp.plugin import Instance, Search

from ..compilation.arrays import Flags, Floats, Ints
from ..exact.linear import is_solved
from .convex import Pricing

_UNIT = 2**30
_TOLERANCE = 1e-6
_SEARCHES_PER_ROUND = 12
_NODES = 20_000
_SECONDS_PER_ROW, _SECONDS_PER_CELL = 3e-5, 3e-8


@dataclass(frozen=True)
class Weights:
    by_task: Ints
    limit: int
    """No station weighs more."""

    @property
    def stations(self) -> float:
        return int(self.by_task.sum()) / self.limit


class Covering:
    """For lines of at most so many stations. It keeps its columns from one call to the next."""

    def __init__(
        self, instance: Instance, stations: int, search: Search, clashes: Flags | None = None
    ) -> None:
        """`clashes` are further pairs of tasks that never share a station."""
        self.search = search
        self.pricing = Pricing(instance, stations, with_charges=False)
        if clashes is not None:
            self.pricing.sharing.fits_with &= ~clashes
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self.rows = [self.solver.Constraint(1, self.solver.infinity()) for _ in self.pricing.masks]
        for column in np.eye(len(self.rows), dtype=np.bool_):
            self._add(column)

    def weights(self, is_left: Flags, spend: Callable[[float], bool]) -> Weights | None:
        """The best for some of the tasks. `spend` gets seconds' worth of work, and may stop it."""
        for row, wanted in zip(self.rows, is_left.tolist(), strict=False):
            row.SetLb(float(wanted))
        best: Weights | None = None
        while is_solved(self.solver, self.search):
            duals = np.array([row.dual_value() for row in self.rows])
            values = np.where(is_left[: len(duals)], np.floor(np.clip(duals, 0, 1) * _UNIT), 0)
            before = self.solver.NumVariables()
            if (heaviest := self._price(values.copy(), spend)) is None:
                break
            found = Weights(values.astype(np.int64), heaviest)
            best = found if best is None or found.stations > best.stations else best
            if self.solver.NumVariables() == before or not spend(len(duals) * _SECONDS_PER_ROW):
                break
        return best

    def _price(self, values: Floats, spend: Callable[[float], bool]) -> int | None:
        """Add stations that have no task in common. Returns a weight that no station exceeds."""
        heaviest = None
        for _ in range(_SEARCHES_PER_ROUND):
            found = self.pricing.search(values, np.zeros(1), float(_UNIT), 0, _NODES, spend)
            if found is None or not spend(len(values) ** 2 * _SECONDS_PER_CELL):
                break
            columns, most = found
            heaviest = heaviest or int(most)
            if not len(columns) or columns[-1] @ values < _UNIT * (1 + _TOLERANCE):
                break
            self._add(columns[-1])
            values[columns[-1]] = 0
        return heaviest

    def _add(self, column: Flags) -> None:
        used = self.solver.NumVar(0, self.solver.infinity(), "")
        self.solver.Objective().SetCoefficient(used, 1)
        for task in np.flatnonzero(column):
            self.rows[task].SetCoefficient(used, 1)
