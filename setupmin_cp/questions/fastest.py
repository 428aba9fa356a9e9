"""`fastest`: the shortest cycle time on a given number of stations."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Unpack

from .._util import limits
from .._util.garbage import collector_paused
from ..engine.dispatcher import ANY_PLAN
from ..engine.engine import Engine, SearchOptions
from ..engine.incumbent import CORE
from ..engine.limits import CycleTime
from ..engine.ranking import Ranking
from ..engine.remedies import add_remedies
from ..engine.reporting import result_of, stamped, with_conflict
from ..engine.size import LineSize
from ..engine.solving import line_size, ranking_for, starting_plan
from ..engine.squeezing import squeezed
from ..engine.steps import Steps
from ..engine.supervisor import Supervisor
from ..engine.threshold import Reached, Threshold
from ..errors import InputError
from ..evaluation.evaluator import SETUP_COST, Evaluator, can_close_stations
from ..evaluation.today import current_layout
from ..model.plan import Layout, Plan, StoredPlan
from ..presolve.next_fit import NEXT_FIT, TRIES, can_look_ahead, is_large
from ..problem.draft import changed, overridden
from ..problem.problem import Problem
from ..results.result import Result
from .alignment import without_gaps

_SHARE_FOR_THE_CYCLE = 0.75


def fastest(
    problem: Problem,
    stations: int | None = None,
    *,
    machines: int | None = None,
    operators: int | None = None,
    positions: int | None = None,
    objective: str = SETUP_COST,
    start: Plan | StoredPlan | None = None,
    **options: Unpack[SearchOptions],
) -> Result:
    """Find the shortest cycle time on so many stations, then the least objective at that time.

    The cycle time is one for all part types, and replaces any that the problem has.

    Args:
        problem: The line. Read it with `needs_limit=False` if it has no capacity or cycle time.
        stations: The length of the line. By default, the problem's data "number of stations".
        machines: At most so many machines in all. Unless the problem has `max_machines`, a station
            may take any number of them.
        operators: The same, where outputs are to speak of operators.
        positions: The length of a two-sided line.
        objective: What to minimise in the second step, as `solve` takes it.
        start: A plan to improve on, which must be valid at some cycle time.
        **options: See `SearchOptions`.

    Returns:
        A result with `cycle_time` and `bounds.cycle_time`. It is optimal if both steps are proven.

    Raises:
        InputError: An argument is invalid, or no operation has a time.
        UnsupportedError: The solver is not installed, or cannot take the problem.
        PluginError: A plugin failed before there was any plan.
        Interrupted: Ctrl-C, with the best result so far.
    """
    engine = Engine(**options)
    if machines is not None and operators is not None:
        raise InputError("--operators is another spelling of --machines; give one")
    machines = machines if operators is None else operators
    is_unsized = stations is None and machines is None and positions is None
    if is_unsized and not (stations := problem.line_data("number of stations", int, 0)):
        flag = "--positions" if problem.layout == "two-sided" else "--stations"
        raise InputError(f"the number of {flag[2:]} is not known; give it, as in {flag} 5")
    size = line_size(stations=stations, machines=machines, positions=positions)
    size = size.on(problem, objective)
    if operators and problem.max_machines:
        problem = changed(problem, staffed_by="operators")
    elif size.machines and problem.max_machines is None:
        most = min(size.machines, limits.MACHINES)
        problem = overridden(problem, **{"max_operators" if operators else "max_machines": most})
    question = _Fastest(engine, problem, size, objective, start)
    return engine.answer(question.work, question.result)


class _Fastest:
    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        size: LineSize,
        objective: str,
        start: Plan | StoredPlan | None,
    ) -> None:
        self.engine = engine
        self.problem = problem
        self.size = size
        self.objective = objective
        _ = problem.current_stations  # Read once, for the problem at every cycle time.
        self.limit = CycleTime(problem)
        if not self.limit.has_times:
            raise InputError(
                "no operation has a time, so there is no cycle to shorten; "
                'add a column "time", or name one with --column time=HEADING'
            )
        self.cycle = Threshold(engine, self.limit, size)
        self.roomiest = self.limit.problem_at(self.limit.most)
        self.verdict, starts = starting_plan(self.roomiest, start, size)
        self.first = Steps(engine, ranking_for(self.roomiest, objective, size))
        for found_by, layout in starts:
            self.first.ranking.offer(found_by, layout)
        self._any_plan = self.first.for_length(engine.seconds_left, enough=ANY_PLAN, explains=True)
        self._second: tuple[Reached, Supervisor, Ranking] | None = None

    def work(self) -> None:
        engine, cycle = self.engine, self.cycle
        self.first.run(self._any_plan)
        add_remedies(engine, self.roomiest, self.first.conflict, self.size)
        if (first := self.first.ranking.best) is None:
            return
        instance, limit = self.first.ranking.instance, self.limit
        cycle.least = max(cycle.least, limit.least_on(self.size.most_machines(instance)))
        plans = [(first.layout, first.found_by)]
        if (today := current_layout(instance)) and self.size.admits(instance, today):
            plans.append((today, "start"))
        if is_large(instance):
            plans += self._squeezed(limit.needed_by(first.layout), TRIES[0])
        for layout, found_by in sorted(plans, key=lambda plan: limit.needed_by(plan[0])):
            cycle.offer(limit.most, layout, found_by)
        if cycle.best and is_large(instance) and can_look_ahead(cycle.best.problem.instance):
            for layout, found_by in self._squeezed(cycle.best.value, TRIES[1]):
                cycle.offer(limit.most, layout, found_by)
        share = _SHARE_FOR_THE_CYCLE if first.rank[-1] else 1
        while cycle.best:
            cycle.narrow(share * engine.seconds_left)
            reached = cycle.best
            self._minimise_objective(reached)
            if not engine.seconds_left or (cycle.best is reached and not cycle.is_open):
                return

    def result(self) -> Result:
        best, engine = self.cycle.best, self.engine
        if best is None and (first := self.first.ranking.best):
            value = self.limit.needed_by(first.layout)
            best = Reached(value, self.limit.problem_at(value), first.layout, first.found_by)
        if best is None:
            result = result_of(self.problem, self.first.ranking, engine.name, self.size)
            result = with_conflict(result, self.first.conflict)
        else:
            result = result_of(best.problem, self._step_at(best)[1], engine.name, self.size)
            result = replace(result, cycle_time=self.limit.in_user_units(best.value))
        if bounds := result.bounds:
            bounds = replace(bounds, cycle_time=self.limit.in_user_units(self.cycle.least))
            if bounds.cycle_time != result.cycle_time:
                # An objective may depend on the cycle time, so its bound holds at this one alone.
                bounds = replace(bounds, objective=bounds.objective and bounds.objective * 0)
                result = replace(result, status="feasible" if best else "unknown")
        result = replace(result, bounds=bounds, start=self.verdict, criteria=("cycle_time",))
        return stamped(result, engine)

    def _squeezed(self, high: int, tries: int) -> list[tuple[Layout, str]]:
        with collector_paused():
            layout = squeezed(self.limit, self.size, self.cycle.least, high, tries, self._is_over)
        return [(layout, NEXT_FIT)] if layout else []

    def _is_over(self) -> bool:
        return not self.engine.seconds_left

    def _step_at(self, reached: Reached) -> tuple[Supervisor, Ranking]:
        """The second step, for the plan that the first has reached."""
        if self._second is None or self._second[0] is not reached:
            ranking = ranking_for(reached.problem, self.objective, self.size)
            ranking.offer(reached.found_by, reached.layout)
            search = Steps(self.engine, ranking).for_length(math.inf)
            search.store.report_station_bound(CORE, ranking.shortest)
            self._second = reached, search, ranking
        return self._second[1:]

    def _minimise_objective(self, reached: Reached) -> None:
        search, ranking = self._step_at(reached)
        if ranking.is_optimal or search.dispatcher.stop.is_set() or self._is_over():
            return
        self._bound_staffing(reached, search, ranking)
        self.engine.run(search)
        if best := ranking.best:
            self.cycle.offer(reached.value, best.layout, best.found_by)

    def _bound_staffing(self, reached: Reached, search: Supervisor, ranking: Ranking) -> None:
        """A charge on all the work counts staffed machines, and those have solvers of their own."""
        evaluator, instance, length = ranking.objective, reached.problem.instance, ranking.shortest
        counts_staffing = evaluator.bound(length, staffed=length) > evaluator.bound(length)
        if counts_staffing and can_close_stations(instance):
            shortest = self.engine.prepare(
                Evaluator.of_terms("", instance),
                starts=[(reached.found_by, without_gaps(instance, reached.layout))],
                seconds=self.engine.seconds_left / 3,
            )
            self.engine.run(shortest)
            state = shortest.store.state
            bound = evaluator.bound(length, staffed=state.station_bound)
            search.store.report_value_bound(CORE, length, bound)
            if state.best:
                search.store.report_plan(state.best.found_by, state.best.layout)
