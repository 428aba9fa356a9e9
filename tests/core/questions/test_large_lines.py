"""Very large lines keep the promises. Work is counted here, and `benchmarks.growth` times it."""

import pickle
import threading
import time
from collections import Counter
from dataclasses import dataclass, replace

import pytest

from benchmarks import large_lines
from setupmin_cp import Station, check, fastest, rebalance, solve, with_overrides
from setupmin_cp.engine import engine, workers
from setupmin_cp.engine.limits import CycleTime
from setupmin_cp.evaluation.verify import violations
from setupmin_cp.model.terms import Terms
from setupmin_cp.plugin import AtMost, Timing, register
from setupmin_cp.presolve import blocks, next_fit
from setupmin_cp.problem import problem as problem_module
from setupmin_cp.problem.retiming import Retiming
from setupmin_cp.questions.rebalancing.criteria import RunningLine
from setupmin_cp.questions.rebalancing.given_staffing import GivenStaffing
from setupmin_cp.questions.rebalancing.insertion import Insertion
from setupmin_plugins.solvers._shared.construction.exchange import Exchange
from setupmin_plugins.solvers._shared.construction.staffed_filling import StaffedFiller


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(next_fit, "_OPERATIONS", 1)


@pytest.fixture
def calls(monkeypatch):
    """Counts the calls of what it is told to watch."""

    class Calls(Counter):
        def watch(self, owner, name):
            function = getattr(owner, name)

            def counted(*arguments):
                self[name] += 1
                return function(*arguments)

            monkeypatch.setattr(owner, name, counted)

    return Calls()


@pytest.mark.usefixtures("all_are_large")
@pytest.mark.parametrize("kind", large_lines.KINDS)
def test_each_kind_of_line_has_a_plan_with_no_time_at_all(kind):
    problem = large_lines.KINDS[kind](120)
    result = solve(problem, time_limit=0)
    assert (result.found_by, result.warnings) == ("next-fit", ())
    assert check(problem, result.plan).valid
    assert not any(violations(problem.instance, next_fit.next_fit(problem.instance, 5)))


def test_the_steps_of_a_question_contract_the_line_once(calls):
    calls.watch(blocks, "_between_blocks")
    calls.watch(vars(Terms)["_stays_of"], "func")
    result = rebalance(large_lines.running(60), solver="greedy")
    assert result.moves and calls["_between_blocks"] == 1
    assert calls["func"] < 20, "the stays are not indexed again for each station"


@pytest.mark.usefixtures("all_are_large")
@pytest.mark.parametrize(("types", "stations"), [(1, 200), (4, 120)])
def test_fastest_nears_its_bound_without_a_solver_and_lowers_no_rule_again(
    monkeypatch, calls, types, stations
):
    class Idle:
        """Finds nothing."""

        isolated = False

        def refusal(self, request):
            return None

        def solve(self, request, search):
            pass

    register("solver", "idle", Idle)
    monkeypatch.setattr(large_lines, "_TYPES", types)
    problem = large_lines.running(600)
    calls.watch(problem_module, "lower")
    result = fastest(problem, stations, solver="idle")
    assert result.today.metrics.pace > 90
    assert result.cycle_time <= 1.15 * float(result.bounds.cycle_time)
    assert not calls


@pytest.mark.parametrize("kind", large_lines.KINDS)
def test_a_line_at_another_cycle_time_is_the_one_that_the_flag_gives(kind):
    problem = large_lines.KINDS[kind](12)
    quick, full = Retiming(problem).at("70.5"), with_overrides(problem, cycle_time="70.5")
    assert (quick, quick.overrides) == (full, full.overrides)
    assert vars(replace(quick.instance)) == vars(replace(full.instance))


def test_a_rule_that_reads_the_cycle_time_is_lowered_again():
    @dataclass(frozen=True)
    class Calm:
        """Fewer operations share a station in a short cycle."""

        def lower(self, problem):
            yield AtMost(("o0", "o1", "o2"), 1 if problem.cycle_time < 100 else 2)

    register("rule", "calm", Calm)
    retiming = Retiming(replace(large_lines.timed(5), rules=["calm"]))
    assert [retiming.at(cycle).instance.at_most[0].limit for cycle in (99, 100)] == [1, 2]


def test_the_even_share_of_the_work_bounds_the_cycle():
    problem = large_lines.timed(50)
    work = max(
        sum(op.time_for(part.name) for op in problem.operations) for part in problem.part_types
    )
    assert CycleTime(problem).least_on(7) == -(-int(work) // 7)


@pytest.mark.parametrize(
    "invent",
    [
        lambda: large_lines.with_machines(300, 1_000),
        lambda: large_lines.with_resources(120, 100, 1),
    ],
    ids=["machines", "resources"],
)
def test_greedy_tries_few_of_very_many_staffings(invent, calls):
    calls.watch(StaffedFiller, "_choose")
    problem = invent()
    result = solve(problem, solver="greedy")
    assert check(problem, result.plan).valid and calls["_choose"] < 150_000
    assert result.machines is None or result.machines <= 1.1 * result.bounds.machines


def test_inserting_into_a_long_line_does_not_square_its_length():
    line = RunningLine(large_lines.running(1_500), "setup-cost")
    given = GivenStaffing(engine.Engine(), line, 5_000, Insertion(line), [])
    given._make_room(given._needed())
    assert max(numbering.length for numbering, _ in given._lines) < 25_000


@pytest.mark.usefixtures("all_are_large")
def test_no_later_search_is_run_after_ctrl_c(calls):
    calls.watch(engine.Engine, "run")
    cancel = threading.Event()
    cancel.set()
    result = rebalance(large_lines.running(60), cancel=cancel)
    assert (result.found_by, result.interrupted, calls["run"]) == ("start", True, 1)


def test_a_job_travels_though_a_cache_grows_while_it_is_pickled():
    class Meddler:
        def __reduce__(self):
            job.setdefault("cache", 1)
            return int, ()

    job = {"first": Meddler(), "second": 2}
    assert pickle.loads(workers._pickled(job)) == {"first": 0, "second": 2, "cache": 1}


def test_a_large_job_is_not_pickled_to_its_end_once_the_search_is_over():
    job = [str(number) for number in range(100_000)]
    assert pickle.loads(workers._pickled(job)) == job
    with pytest.raises(InterruptedError):
        workers._pickled(job, lambda: True)


@pytest.mark.usefixtures("all_are_large")
def test_closing_a_few_stations_moves_only_their_operations():
    result = rebalance(large_lines.running(600), staffed=190, time_limit=0)
    assert (result.staffed, result.moves) == (190, 10 * large_lines.OPERATIONS_A_STATION)


def test_a_move_under_a_ceiling_does_not_price_the_whole_line(calls):
    calls.watch(Exchange, "_block_layout")
    result = rebalance(large_lines.running(300), staffed=90, solver="greedy")
    assert result.staffed == 90 and 0 < calls["_block_layout"] < 20


def test_looking_ahead_saves_stations():
    instance = large_lines.timed(600).instance
    plain, full = (next_fit.next_fit(instance, 12, tries=tries) for tries in (0, 150))
    assert not any(violations(instance, full))
    assert len(full) < 0.97 * len(plain)


def test_the_cuts_of_a_huge_station_are_not_all_timed(calls):
    problem = large_lines.with_machines(400, 1_000)
    plan = [Station({op.name: 1 for op in problem.operations}, machines=50)]
    cancel = threading.Event()
    cancel.set()
    calls.watch(Timing, "fits")
    assert solve(problem, solver="greedy", start=plan, cancel=cancel).machines == 50
    assert calls["fits"] < 50


def test_slow_results_are_not_made_for_every_piece_of_news(monkeypatch):
    monkeypatch.setattr(engine, "_SLOW_SECONDS", 0)
    monkeypatch.setattr(engine, "_PAUSE", 10**6)
    seen, result = [], solve(large_lines.timed(5), solver="greedy")
    own = engine.Engine(progress=seen.append)

    def slowly():
        time.sleep(0.02)
        return result

    own.answer(lambda: [own.announce() for _ in range(5)], slowly)
    assert len(seen) == 1
