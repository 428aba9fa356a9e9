"""Conformance checks for plugins. Each raises AssertionError with the case that failed.

They compare a plugin with exhaustive search on small problems, so they need no test framework
and no other solver.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from . import registry, verify
from .checking import check
from .errors import InputError, UnsupportedError
from .exhaustive import assignments, optimum, random_problem
from .files import read, read_plan, write
from .plan import Station, layout_of, length
from .pricing import SETUP_COST, Pricer
from .problem import Problem
from .result import Result
from .solving import solve

__all__ = ["check_format", "check_objective", "check_rule", "check_solver", "sample_problems"]

_MOST_OPERATIONS = 7
_SECONDS = 20
_ENCODINGS = ("minizinc", "cpsat")


def sample_problems(count: int = 12, seed: int = 0) -> list[Problem]:
    """Invented problems of a few operations: plain ones, and some with sizes, times and rules."""
    random = Random(seed)
    return [random_problem(random, plain=index % 3 == 0) for index in range(count)]


def check_solver(
    name: str,
    problems: Iterable[Problem] | None = None,
    *,
    exact: bool = False,
    objective: str = SETUP_COST,
    options: Mapping[str, Any] | None = None,
    time_limit: float = _SECONDS,
) -> None:
    """Every claim is true. If `exact`, every problem that it takes is also settled."""
    taken = 0
    for problem in _small(problems):
        try:
            result = solve(
                problem,
                solver=name,
                objective=objective,
                options=options,
                time_limit=time_limit,
                workers=1,
                isolate=False,
            )
        except UnsupportedError:
            continue
        taken += 1
        _check_result(result, objective, exact)
    _require(taken > 0, f"the solver {name} takes none of the problems")


def check_objective(name: str, problems: Iterable[Problem] | None = None) -> None:
    """Its values, `separable`, `bound` and encodings agree with one another."""
    problems = _small(problems)
    for problem in problems:
        instance, pricer = problem.instance, Pricer(name, problem.instance)
        for placed in assignments(instance, min(instance.total_count, 4)):
            layout = layout_of(placed)
            value, stations = pricer.value(layout), length(layout)
            singles = [Station(s.operations) for s in layout for _ in range(s.repeat)]
            _require(pricer.value(singles) == value, "the value ignores `repeat`", layout, problem)
            _require(pricer.bound(stations) <= value, "the bound is above a plan", layout, problem)
            if getattr(pricer.objective, "separable", False):
                total = sum(pricer.value([station]) for station in singles)
                _require(total == value, "the value is not separable", layout, problem)
    _check_encodings(registry.load("objective", name), problems, name)


def check_rule(name: str, problems: Iterable[Problem]) -> None:
    """On problems that use the rule, its `violations` and its encodings keep their promises."""
    problems = _small(problems)
    used = any(rule.name == name for problem in problems for rule in problem.rules)
    _require(used, f"none of the problems has the rule {name}")
    for problem in problems:
        for fault in _rule_faults(problem):
            _require(False, fault, problem)
    _check_encodings(registry.load("rule", name), problems, SETUP_COST)


def check_format(name: str, problems: Iterable[Problem] | None = None) -> None:
    """What it writes, it reads back as the same, unless it refuses to write it."""
    plugin = registry.load("format", name)
    can_check = hasattr(plugin, "write_result") or (
        hasattr(plugin, "write_problem") and hasattr(plugin, "read_problem")
    )
    _require(can_check, f"the format {name} writes nothing that could be read back and checked")
    with TemporaryDirectory() as folder:
        path = Path(folder, f"file{plugin.extensions[0]}")
        for problem in _small(problems):
            result = solve(problem, solver="greedy")
            if hasattr(plugin, "write_result") and result.plan:
                write(result, path)
                if hasattr(plugin, "read_plan"):
                    stored = tuple(read_plan(path).plan)
                    _require(stored == tuple(result.plan), "the plan changed", stored, problem)
            if hasattr(plugin, "write_problem") and hasattr(plugin, "read_problem"):
                path.unlink(missing_ok=True)
                with suppress(InputError):
                    write(problem, path)
                if path.exists():
                    same = _meaning(read(path)) == _meaning(problem)
                    _require(same, "the problem changed", problem)


def _check_result(result: Result, objective: str, exact: bool) -> None:
    problem, bounds = result.problem, result.bounds
    best = optimum(Pricer(objective, problem.instance))
    failures = set(result.warnings) - set(problem.warnings)
    _require(not failures or result.status == "infeasible", "; ".join(sorted(failures)), problem)
    if exact and problem.instance.most_stations:
        _require(result.status in ("optimal", "infeasible"), "it is not settled", result, problem)
    if result.plan:
        _require(check(problem, result.plan).valid, "the plan is not valid", result.plan, problem)
    if best is not None:
        _require(bounds is not None, f"it says infeasible, but {best} is possible", problem)
    if best is not None and bounds is not None:
        claim = bounds.stations, bounds.objective or bounds.setup_cost or Decimal(0)
        _require(claim <= best, f"the bound {claim} is above the optimum {best}", problem)


def _check_encodings(plugin: type, problems: list[Problem], objective: str) -> None:
    """With no starting plan, the solver has only the encoding to go by."""
    for solver, installed in registry.usable("solver"):
        is_encoded = solver in _ENCODINGS and hasattr(plugin, solver)
        if is_encoded and not (hasattr(installed, "missing") and installed().missing()):
            options = {"starts_from": None}
            check_solver(solver, problems, exact=True, objective=objective, options=options)


def _rule_faults(problem: Problem) -> Iterator[str]:
    instance = problem.instance
    for placed in assignments(instance, min(instance.total_count, 4)):
        for skipped in range(len(placed)):
            for part in (placed[:skipped], placed[:skipped] + placed[skipped + 1 :]):
                partial = verify.partial_plan(instance, layout_of(part))
                for violation in verify.rule_violations(instance, partial):
                    yield f"placing more operations mends the violation: {violation}"
        if instance.most_stations and not instance.allowed and not instance.orders:
            closed = [station for station in layout_of(placed) if station.operations]
            for violation in verify.violations(instance, closed):
                yield f"closing an empty station breaks the rule: {violation}"


def _meaning(problem: Problem) -> object:
    """What a problem asks for, however its rules are grouped."""
    parts = [
        (part.name, part.setup_cost, part.setup_time, problem.cycle_time_of(part))
        for part in problem.part_types
    ]
    operations = [
        (op.name, op.size, op.count, op.description, {t: op.time_for(t) for t in op.types})
        for op in problem.operations
    ]
    instance = problem.instance
    together = {frozenset(group.operations) for group in instance.together}
    at_most = {(frozenset(group.operations), group.limit) for group in instance.at_most}
    rules = set(instance.orders), together, at_most, instance.allowed, len(instance.checked_rules)
    return problem.name, problem.capacity, parts, operations, rules


def _small(problems: Iterable[Problem] | None) -> list[Problem]:
    problems = sample_problems() if problems is None else list(problems)
    if any(problem.instance.total_count > _MOST_OPERATIONS for problem in problems):
        raise InputError(f"the checks try every plan; give at most {_MOST_OPERATIONS} operations")
    return problems


def _require(holds: bool, message: str, *case: object) -> None:
    if not holds:
        raise AssertionError("\n".join([message, *map(repr, case)]))
