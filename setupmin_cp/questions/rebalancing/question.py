"""`rebalance`: which staffing is asked for, and the answer in the user's terms."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Unpack

from ..._util.text import plural
from ...engine.engine import Engine, SearchOptions
from ...engine.remedies import add_remedies
from ...engine.reporting import result_of, stamped, with_conflict
from ...engine.solving import starting_plan
from ...errors import InputError
from ...evaluation.evaluator import SETUP_COST, can_close_stations
from ...evaluation.figures import figures
from ...evaluation.verify import violations
from ...model import values
from ...model.plan import Plan, StoredPlan, compact, staffed_machines
from ...presolve.length import fewest_staffed
from ...problem.problem import Problem, require_limit
from ...results.proof import counted
from ...results.result import Result
from .criteria import RunningLine
from .given_staffing import Found, GivenStaffing
from .insertion import Insertion
from .least_staffing import LeastStaffing, without_station_numbers
from .merging import merged
from .spacing import evenly_spaced

_FOR_A_TRIAL, _FOR_ONE_MORE = (0.25, 0.7, 1), 0.1
"""Shares of the time that is left. A staffing that is not settled gets a larger one next."""
_MUCH, _MANY = 0.2, 5
"""The share and the number of moved operations from which one more station is worth a look."""


def rebalance(
    problem: Problem,
    *,
    objective: str = SETUP_COST,
    start: Plan | StoredPlan | None = None,
    staffed: int | None = None,
    max_moves: int | None = None,
    insert: bool = False,
    **options: Unpack[SearchOptions],
) -> Result:
    """Change today's line as little as the fewest staffed stations allow.

    Stations keep their numbers. One that closes stays in the plan as an empty one, and the line
    grows only as far as the least staffing needs. Where a station may have several machines, the
    staffing counts those.

    Args:
        problem: The line as it is to be, with today's stations; see `with_today`.
        objective: What to minimise among the plans with the fewest moves, as `solve` takes it.
        start: A valid plan to improve on.
        staffed: So many staffed stations will do, and the fewest moves come first.
        max_moves: Find the least `staffed` that needs at most so many moves.
        insert: Whether new stations may go between today's, which then keep their identity.
        **options: See `SearchOptions`.

    Returns:
        A result with `staffed`, `moves` and their bounds. It is optimal if all steps are proven.

    Raises:
        InputError: An argument is invalid, or there is no line of today.
        UnsupportedError: The solver is not installed, or cannot take the problem.
        PluginError: A plugin failed before there was any plan.
        Interrupted: Ctrl-C, with the best result so far.
    """
    engine, faults = Engine(**options), values.Faults()
    staffed = faults.take(values.optional(values.positive), staffed, "staffed")
    max_moves = faults.take(values.optional(values.count), max_moves, "max moves")
    insert = faults.take(values.flag, insert, "insert")
    if staffed is not None and max_moves is not None:
        faults.add("--max-moves chooses the staffing itself; give it or --staffed, not both")
    faults.raise_any()
    require_limit(problem)
    if not any(name in problem.instance.index for name in problem.current_stations):
        raise InputError(
            'rebalancing needs today\'s line; give --today PLAN, or a column "current station"'
        )
    question = _Rebalancing(engine, RunningLine(problem, objective), staffed, max_moves, insert)
    verdict, starts = starting_plan(problem, start)
    question.begin(starts)

    def result() -> Result:
        found = evenly_spaced(question.result(), question.line)
        return stamped(replace(found, start=verdict), engine)

    return engine.answer(question.work, result)


class _Rebalancing:
    def __init__(
        self,
        engine: Engine,
        line: RunningLine,
        staffed: int | None,
        moves: int | None,
        insert: bool,
    ) -> None:
        self.engine, self.line, self.problem = engine, line, line.problem
        self.staffed, self.most_moves = staffed, moves
        self.insertion = Insertion(line) if insert else None
        self.is_as_numbered = staffed is None and moves is None and not insert
        self.fewest = LeastStaffing(engine, self._unpinned() if insert else line)
        self.given: GivenStaffing | None = None
        self.starts: list[Found] = []
        self.least_staffed = 1
        self.is_hopeless = False
        self.alternative = ""

    def begin(self, starts: list[Found]) -> None:
        self.fewest.steps.require_solver()
        if not any(violations(self.line.instance, self.line.today)):
            starts = [*starts, ("start", self.line.today)]
        self.starts = starts
        for found_by, layout in starts:
            self.fewest.ranking.offer(found_by, layout)
        if self.staffed is not None and not self.engine.cancel.is_set():
            self.starts += self._merged_today(self.staffed)
            self.given = self._given(self.staffed)

    def work(self) -> None:
        engine, fewest = self.engine, self.fewest
        if self.is_as_numbered:
            with engine.reserving(_FOR_ONE_MORE):
                fewest.one_pass()
            self._try_one_more()
            while fewest.ranking.best and fewest.steps.goes_on(engine.deadline):
                fewest.one_pass()
        else:
            if not (self.given and self.given.best):
                fewest.minimise_staffing(enough=self.staffed or 0)
            self._with_given_staffing()
        add_remedies(engine, self.problem, fewest.steps.conflict)

    def result(self) -> Result:
        engine, fewest, given = self.engine, self.fewest, self.given
        if fewest.steps.conflict or self.is_as_numbered:
            result = result_of(self.problem, fewest.ranking, engine.name)
            return with_conflict(
                replace(result, alternative=self.alternative), fewest.steps.conflict
            )
        if self.is_hopeless or (self.staffed and given and given.least[0] == math.inf):
            return self._impossible()
        if given is None or (best := given.best) is None:
            result = result_of(self.problem, self.line.within(1, self.line.length), engine.name)
            bounds = result.bounds and replace(result.bounds, staffed=self.least_staffed)
            return replace(result, bounds=bounds, criteria=("moves",))
        numbering, ranking, ranked = best
        layout = None
        if self.insertion:
            layout = self.insertion.identified(numbering, ranked.layout)
        elif self.line.instance.max_machines > 1 and ranking.objective.is_lowered:
            layout = self.line.instance.padded(compact(ranked.layout), self.line.length)
        shown = figures(self.problem, layout, self.line.objective) if layout else None
        result = result_of(self.problem, ranking, engine.name, shown=shown)
        return self._with_bounds(result, given, ranked.rank[1:])

    def _with_bounds(self, result: Result, given: GivenStaffing, rank: tuple[int, ...]) -> Result:
        assert result.bounds and result.staffed and result.stations
        moves, least = min(given.least, (rank[0], rank[1]))
        value = self.line.objective.in_user_units(least)
        is_staffing_settled = self.staffed is not None or self.least_staffed >= given.staffed
        sizes = {
            key: n for key in ("stations", "machines", "positions") if (n := getattr(result, key))
        }
        bounds = replace(
            result.bounds,
            **{key: min(n, getattr(result.bounds, key)) for key, n in sizes.items()},
            staffed=min(self.least_staffed, result.staffed),
            moves=int(moves),
            setup_cost=None if result.objective else value,
            objective=value if result.objective else None,
        )
        staffing = counted(self.problem, "staffed", given.staffed)
        within = "" if self.most_moves is None else f"within {plural(self.most_moves, 'move')}"
        return replace(
            result,
            bounds=bounds,
            status="optimal" if is_staffing_settled and (moves, least) == rank else "feasible",
            criteria=("moves",) if self.staffed else ("staffed", "moves"),
            scope=f"with at most {staffing}" if self.staffed else within,
            warnings=tuple(dict.fromkeys(given.warnings)),
        )

    def _impossible(self) -> Result:
        problem, remedies = self.problem, []
        if self.staffed is None:
            limit = "rules: they cannot all hold, wherever new stations are put"
            if self.most_moves is not None:
                limit = f"moves: no plan needs only {plural(self.most_moves, 'move')}"
        else:
            limit = f"staffing: no plan has only {counted(problem, 'staffed', self.staffed)}"
            limit += (
                "" if self.insertion else f" on a line of {max(self.line.length, self.staffed):,}"
            )
        if (best := self.fewest.ranking.best) and not any(
            violations(self.line.instance, best.layout)
        ):
            staffed = self._given(best.rank[0]).staffing_needed(best.layout)
            remedy = f"Allow {counted(problem, 'staffed', staffed)}: --staffed {staffed}."
            if self.staffed is None:
                remedy = f"Allow {plural(best.rank[2], 'move')}: --max-moves {best.rank[2]}."
            remedies.append(remedy)
        return Result(
            problem=problem,
            status="infeasible",
            solver=self.engine.name,
            seconds=0,
            conflict=(limit,),
            cause=(limit,),
            remedies=tuple(remedies),
        )

    def _with_given_staffing(self) -> None:
        fewest = self.fewest
        if fewest.steps.is_infeasible:
            return
        known = fewest_staffed(fewest.line.instance) if self.engine.seconds_left else 1
        self.least_staffed = max(known, fewest.ranking.least[0])
        self.starts += fewest.steps.starts()
        if self.staffed is None:
            self._find_least_staffing()
        elif self.least_staffed > self.staffed:
            self.is_hopeless = True
        elif not (self.given and self.given.best):
            self.given = self._given(self.staffed)
        if self.given and not self.is_hopeless:
            self.given.minimise(self.engine.seconds_left)

    def _find_least_staffing(self) -> None:
        instance = self.line.instance
        if (best := self.fewest.ranking.best) and self.most_moves is None:
            self._take(self._given(best.rank[0]))
            if self.given and can_close_stations(instance) and not instance.checked_rules:
                return
        most = self.line.most_useful_staffing(self.most_moves)
        for share in _FOR_A_TRIAL:
            if not self._try_staffings(most, share):
                break
        self.is_hopeless = self.least_staffed > most and instance.most_stations is not None

    def _try_staffings(self, most: int, share: float) -> bool:
        """Upward in growing steps until there is a plan, and then by bisection.

        Returns whether more time for each could change the answer.
        """
        low, step, was_cut_short = self.least_staffed, 1, False
        while low <= most and (not self.given or low < self.given.staffed):
            trial = (low + self.given.staffed - 1) // 2 if self.given else min(most, low + step - 1)
            given = self._given(trial)
            given.minimise(share * self.engine.seconds_left, is_any_enough=True)
            if not self._take(given):
                low, step = trial + 1, 2 * step
                self.least_staffed = low if given.least[0] == math.inf else self.least_staffed
                was_cut_short |= given.was_cut_short
            if not self.engine.seconds_left:
                return False
        return was_cut_short

    def _take(self, trial: GivenStaffing) -> bool:
        if trial.found:
            self.starts += trial.found
            self.given = self._given(trial.staffing_needed(trial.found[0][1]))
        return bool(trial.found)

    def _try_one_more(self) -> None:
        best, total = self.fewest.ranking.best, self.line.instance.total_count
        if best is None or best.rank[2] < max(_MANY, _MUCH * total) or not self.engine.seconds_left:
            return
        staffed, _, moves, _ = best.rank
        starts = list(self.fewest.steps.starts())
        other = GivenStaffing(self.engine, self.line, staffed + 1, Insertion(self.line), starts)
        other.minimise(min(self.engine.seconds_left, _FOR_ONE_MORE * self.engine.seconds_in_all))
        if (found := other.best) and (fewer := found[2].rank[1]) < moves:
            self.alternative = (
                f"With {counted(self.problem, 'staffed', staffed + 1)}, {plural(fewer, 'move')} "
                f"would do: --staffed {staffed + 1} --insert."
            )

    def _merged_today(self, staffed: int) -> list[Found]:
        instance, today = self.line.instance, self.line.today
        layout = merged(instance, today, staffed) if staffed < staffed_machines(today) else None
        return [("start", layout)] if layout and not any(violations(instance, layout)) else []

    def _given(self, staffed: int) -> GivenStaffing:
        return GivenStaffing(
            self.engine, self.line, staffed, self.insertion, self.starts, self.most_moves
        )

    def _unpinned(self) -> RunningLine:
        """Pins follow their stations, so under insertion today's numbers bound no staffing."""
        if can_close_stations(self.line.instance) and not self.line.instance.checked_rules:
            return self.line
        return RunningLine(self.problem, SETUP_COST, without_station_numbers(self.problem.instance))
