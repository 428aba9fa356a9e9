"""The first plan of a large line."""

from random import Random

from setupmin_cp import Operation, PartType, Problem, Rule, check, solve
from setupmin_cp.evaluation.verify import violations
from setupmin_cp.presolve import infeasibility
from setupmin_cp.presolve.next_fit import next_fit
from setupmin_cp.testing.samples import random_problem, with_random_data
from setupmin_plugins.tools.generator import Recipe


def test_the_layout_is_valid_wherever_no_rule_calls_for_a_search():
    tried = 0
    for seed in range(600):
        problem = random_problem(Random(seed), plain=seed % 4 == 0)
        instance = (with_random_data(problem, Random(seed)) if seed % 2 else problem).instance
        if not infeasibility.needs_search(instance, None) and not infeasibility.find(
            instance, None
        ):
            tried += 1
            layout = next_fit(instance, kept_open=1 + seed % 3, tries=seed % 2 * 10)
            assert list(violations(instance, layout)) == [], instance.problem
    assert tried > 250


def test_a_large_line_has_a_plan_and_a_bound_with_no_time_at_all():
    problem = Recipe(types=14, operations=10**9, capacity=8).problem()
    result = solve(problem, time_limit=0)
    assert (result.found_by, result.warnings) == ("next-fit", ())
    assert result.stations == result.bounds.stations == 10**9 // 8
    assert check(problem, result.plan).setup_cost == result.setup_cost


def test_a_layout_that_misses_a_pin_is_dropped():
    operations = [Operation(f"o{n}", ["part"]) for n in range(5000)]
    pin = Rule("stations", operations=["o4999"], allowed=[1])
    problem = Problem([PartType("part")], operations, capacity=10, rules=[pin])
    result = solve(problem, solver="greedy")
    assert (result.found_by, result.warnings) == ("greedy", ())
    assert "o4999" in result.plan[0].operations
