"""Bounds on the moves, against the oracle and on lines whose answer is plain."""

from functools import partial
from random import Random

import pytest

from brute_force.cases import random_case
from brute_force.differential import trial
from setupmin_cp import Operation, PartType, Problem, Rule, rebalance
from setupmin_cp.engine.engine import Engine
from setupmin_cp.evaluation.evaluator import Evaluator
from setupmin_cp.plugin import Stay
from setupmin_cp.questions.rebalancing.criteria import RunningLine
from setupmin_cp.questions.rebalancing.insertion import Insertion
from setupmin_plugins.solvers.knapsacks import tree

FEATURES = ["capacity", "cycle-time", "precedence", "strict", "inclusion", "stations", "today"]


def running(times, homes, *rules, **settings):
    operations = [
        Operation(f"o{n}", ["a"], time=time, data={"current station": home})
        for n, (time, home) in enumerate(zip(times, homes, strict=True))
    ]
    return Problem([PartType("a", 0)], operations, cycle_time=10, rules=rules, **settings)


def counting_moves(problem, staffed):
    line = RunningLine(problem, "setup-cost")
    length = max(line.length, staffed)
    return line.within(staffed, length).criteria[1].evaluator, length


@pytest.mark.parametrize(
    ("problem", "staffed", "least"),
    [
        (running([4, 4, 4, 4, 1], [1, 1, 1, 1, 2]), 3, 2),
        (running([1, 1, 1, 1, 1], [1, 1, 2, 2, 2]), 1, 2),
        (running([1, 1, 1], [2, 1, 3], Rule("precedence", pairs=[["o0", "o1"]])), 3, 1),
        (running([1, 1, 1], [1, 1, 2], Rule("apart", operations=["o0", "o1"])), 2, 1),
        (running([8, 8], [1, 1], max_machines=2), 2, 0),
    ],
)
def test_the_bound_without_a_search(problem, staffed, least):
    evaluator, length = counting_moves(problem, staffed)
    assert evaluator.bound(length) == least


def test_batches_that_no_single_station_overloads_need_a_move():
    parts = [PartType(name, 0, demand=1) for name in "ab"]
    operations = [
        Operation(f"{part}{n}", [part], time=6, data={"current station": home})
        for part, home in (("a", 1), ("b", 2))
        for n in range(2)
    ]
    problem = Problem(parts, operations, cycle_time=10, pacing="batch")
    assert rebalance(problem, staffed=3, solver="greedy").bounds.moves == 1


def tangled(seed, operations=24, **settings):
    """Three part types, a capacity, precedence, and a line of today that is overloaded."""
    random = Random(seed)
    homes = sorted(random.randint(1, operations // 3) for _ in range(operations))
    listed = [
        Operation(
            f"o{n}",
            random.sample("abc", random.randint(1, 3)),
            time=random.randint(1, 30),
            data={"current station": home},
        )
        for n, home in enumerate(homes)
    ]
    pairs = [(f"o{random.randrange(max(0, n - 5), n)}", f"o{n}") for n in range(1, operations)]
    parts, rules = [PartType(name, 0) for name in "abc"], [Rule("precedence", pairs=pairs)]
    return Problem(parts, listed, capacity=4, cycle_time=47, rules=rules, **settings)


@pytest.mark.parametrize("most_bytes", [10**8, 0], ids=["lowest first", "out of memory"])
def test_knapsacks_proves_what_cpsat_proves(monkeypatch, most_bytes):
    monkeypatch.setattr(tree, "_MOST_BYTES", most_bytes)
    moved = 0
    for seed in range(12):
        ask = partial(rebalance, tangled(seed), staffed=7 + seed % 3, workers=1, isolate=False)
        best, found = ask(solver="cpsat"), ask(solver="knapsacks")
        assert (found.status, found.moves) == (best.status, best.moves), seed
        moved += best.moves or 0
    assert moved > 40


def test_knapsacks_is_exact_beside_a_far_dearer_stay():
    stays = [Stay(f"o{n}", 1, cost) for n, cost in enumerate([10**9, 3, 2])]
    evaluator = Evaluator.of_terms("stays", running([6, 6, 6], [1, 1, 1]).instance, stays)
    engine = Engine(solver="knapsacks", workers=1, isolate=False)
    engine.run(search := engine.prepare(evaluator, 3))
    assert search.store.state.best.value == search.store.state.value_bound == 5


def test_knapsacks_only_bounds_a_real_line():
    problem = tangled(2, max_machines=2)
    best = rebalance(problem, staffed=9, solver="cpsat", workers=1, isolate=False)
    found = rebalance(problem, staffed=9, solver="knapsacks", workers=1, isolate=False)
    assert best.status == "optimal"
    assert 0 < found.bounds.moves <= best.moves


def test_knapsacks_agrees_with_the_oracle():
    proven = 0
    for run in range(40):
        case = random_case(f"cuts {run}", questions=["rebalance"], among=FEATURES, units=5)
        status, words = trial(case, solver="knapsacks", time_limit=60, workers=1, isolate=False)
        assert status != "FAILED", (words, case)
        proven += status in ("optimal", "infeasible")
    assert proven >= 30


def test_too_few_moves_are_refuted_without_trying_every_staffing():
    problem = tangled(3, operations=60)
    assert RunningLine(problem, "setup-cost").most_useful_staffing(2) == 22
    result = rebalance(problem, max_moves=2, workers=1, isolate=False)
    assert result.status == "infeasible"


def test_the_first_try_inserts_a_station_where_the_overload_is():
    line = RunningLine(running([9, 9, 9, 9, 9, 9], [1, 2, 3, 3, 4, 5]), "setup-cost")
    numbering = Insertion(line).likely(6)
    assert (numbering.length, numbering.numbers) == (6, {1: 1, 2: 2, 3: 3, 4: 5, 5: 6})
