"""What each kind of plugin must and may provide. docs/plugins.md has the optional members.

A plugin is a class. If it is a dataclass, its fields are a rule's fields or a solver's options.
The first line of its docstring describes it in `setupmin plugins`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

from .draft import Overrides

if TYPE_CHECKING:
    from .instance import Instance
    from .plan import Layout, PartialPlan
    from .primitives import Primitive
    from .search import Search


class Objective(Protocol):
    """What to minimise once the number of stations is settled.

    Optional: `separable`, `unit`, `bound`, `minizinc`, `cpsat`.
    """

    def evaluate(self, instance: Instance, layout: Layout) -> int:
        """The value of a whole plan: an integer, 0 or more."""


class LoweringRule(Protocol):
    """A rule that is a set of primitives, and so works with every solver that takes rules."""

    def lower(self) -> Iterable[Primitive[str]]:
        """The primitives, over operation names."""


class CheckedRule(Protocol):
    """A rule that can only say what a plan breaks.

    Optional: `ignores_empty_stations`, `minizinc`, `cpsat`.
    """

    def violations(self, plan: PartialPlan) -> Iterable[str]:
        """A sentence for each violation that placing more operations cannot mend."""


class CpSatLine(Protocol):
    """The CP-SAT model of a line, as the optional `cpsat` methods get it.

    What the methods return is a variable, a linear expression or, where it is settled, an int.
    """

    instance: Instance
    model: Any
    """An `ortools.sat.python.cp_model.CpModel`."""
    stations: range
    """The station numbers, from 1."""

    def placed(self, operation: int, station: int) -> Any:
        """How many of the operation are on the station."""

    def station_of(self, operation: int) -> Any:
        """The station number of an operation whose count is 1."""

    def set_up(self, part_type: int, station: int) -> Any:
        """1 if the station holds an operation of the part type, else 0."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a solver is asked to do. The clock and the best plan so far are on its `Search`."""

    instance: Instance
    objective: Objective
    budget: int | None = None
    """If set, the line has this many stations, used or not, and only the objective counts."""
    seed: int = 0
    workers: int = 1
    repeatable: bool = False
    """If set, the clock may end the search but must not steer it."""
    effort: float | None = None
    """If set, return after about this many seconds' worth of work, counted and not timed."""


@dataclass(frozen=True)
class Offer:
    """What a solver is good for on one request. Within an aim, `auto` tries higher ranks first.

    A negative rank is a last resort: it runs only if no solver of rank 0 or more can.

    - "quick": a plan or a proof within a small effort, with no heavy import.
    - "stations": fewer stations, or a proof that there are none.
    - "plans": a better objective value.
    - "proof": bounds on the objective.
    """

    aim: Literal["quick", "stations", "plans", "proof"]
    rank: int = 0


class Solver(Protocol):
    """A method that reports plans and bounds. The core verifies them and decides the status.

    Optional: `takes`, `missing`, `isolated`, `starts_from`, `offers`.
    """

    def refusal(self, request: Request) -> str | None:
        """Why it cannot take this request, as in "it takes no rules"; None if it can."""

    def solve(self, request: Request, search: Search) -> None:
        """Report to `search` until there is nothing more to find or `search.stopped`."""


@dataclass(frozen=True, kw_only=True)
class Source:
    """A file for a format plugin to read."""

    name: str
    data: bytes
    decimal: Literal[".", ","] | None = None
    """The decimal sign, if the user stated it."""
    encoding: str | None = None
    """The encoding of a text file, if the user stated it."""
    overrides: Overrides = field(default_factory=Overrides)
    """The core applies them. A reader may need them to judge what the file lacks."""


@dataclass(frozen=True, kw_only=True)
class Table:
    """The outcome of a study. A cell is text, a number, a flag or None."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    chart: Sequence[str] = ()
    """The column along the x axis, then those to plot against it."""


class Format(Protocol):
    """A kind of file. It has at least one of these methods:

    - `read_problem(source: Source) -> Draft`
    - `read_plan(source: Source) -> StoredPlan`
    - `write_problem(problem: Problem) -> bytes`
    - `write_result(result: Result) -> bytes`
    - `write_table(table: Table) -> bytes`

    Optional: `recognises(data: bytes) -> bool`, for files whose extension does not decide.
    """

    @property
    def extensions(self) -> Sequence[str]:
        """In lower case, with the dot."""
