"""Today's line, pins and plans may name their stations, and every answer keeps the names."""

from dataclasses import dataclass

import pytest

from setupmin_cp import (
    InputError,
    Operation,
    PartType,
    Problem,
    Station,
    check,
    read,
    read_plan,
    rebalance,
    solve,
    with_today,
)
from setupmin_cp.model.fields import all_of
from setupmin_cp.plugin import Allowed, StationName, in_use, register
from support import saved


def line(*today, times=(20, 30, 25, 15), **others):
    operations = [
        Operation(name, ["part"], time=time, data={"current station": at})
        for name, time, at in zip("abcd", times, today or [None] * 4, strict=True)
    ]
    return Problem([PartType("part")], operations, cycle_time=60, **others)


def staffed(found):
    return {s.name: "".join(sorted(s.operations)) for s in found.plan if s.operations}


@pytest.mark.parametrize(
    ("names", "numbers", "second", "fifteenth"),
    [
        (["OP20", "OP10", "OP30", "OP30"], [20, 10, 30, 30], "OP2", "OP15"),
        (["ST010", "ST020", "ST020", "ST030"], [10, 20, 20, 30], "ST002", "ST015"),
        (["Prep", "Final", "Prep", "Test"], [1, 2, 1, 3], "Final", "15"),
        (["A1", "A2", "B1", "B2"], [1, 2, 3, 4], "A2", "15"),
        (["Prep", "Test 1", "Test 2", "Final"], [1, 2, 3, 4], "Test 1", "15"),
        (["OP10", "OP20", "OP30", "Pack"], [10, 20, 30, 31], "OP2", "OP15"),
        ([1, 3, "Final", 3], [1, 3, 4, 3], "2", "15"),
    ],
)
def test_the_numbers_that_names_stand_for(names, numbers, second, fifteenth):
    problem = line(*names)
    assert [next(iter(homes)) for homes in problem.current_stations.values()] == numbers
    assert (problem.station_name(2), problem.station_name(15)) == (second, fifteenth)
    assert problem.to_dict()["format_version"] == 3


def test_a_rebalanced_plan_keeps_its_names_through_a_file(tmp_path):
    problem = line("OP10", "OP10", "OP20", "OP30")
    result = rebalance(problem, solver="cpsat")
    assert (result.staffed, result.moves, staffed(result)["OP10"]) == (2, 1, "ab")
    assert "station OP" in result.summary.moves[0]
    verdict = check(problem, read_plan(saved(result, tmp_path / "plan.json")))
    assert (verdict.valid, staffed(verdict)) == (True, staffed(result))
    assert read(saved(problem, tmp_path / "line.json")) == problem


def test_a_new_station_is_numbered_halfway():
    order = "precedence pairs=a,b;b,c;c,d"
    problem = line("OP10", "OP20", "OP20", "OP20", times=(50, 50, 30, 30), rules=[order])
    assert staffed(rebalance(problem, solver="cpsat")) == {"OP10": "a", "OP15": "b", "OP20": "cd"}
    assert "rebalance` keeps today's" in " ".join(solve(problem, solver="greedy").summary.notes)


def test_unused_numbers_are_not_shown_but_a_closed_station_is():
    problem = line("OP10", "OP10", "OP20", "OP30")
    plan = [Station({"c": 1, "d": 1}, name="OP30"), Station({"a": 1, "b": 1}, name="OP10")]
    verdict = check(problem, plan)
    shown = [(number, len(s.operations)) for number, s in in_use(problem, verdict.plan)]
    assert (verdict.stations, shown) == (30, [(10, 2), (20, 0), (30, 2)])
    gap = [Station({}, 2), Station(dict.fromkeys("abcd", 1))]
    assert [number for number, _ in in_use(line(), gap)] == [1, 3]


def test_a_plan_brings_its_own_names():
    plan = [Station({"a": 1, "b": 1}, name="Prep"), Station({"c": 1, "d": 1}, name="Final")]
    assert staffed(check(line(), plan)) == {"Prep": "ab", "Final": "cd"}
    between = [plan[0], Station({"c": 1}, name="Mid"), Station({"d": 1}, name="Final")]
    verdict = check(with_today(line(), plan), between)
    assert (list(staffed(verdict)), verdict.today.moved) == (["Prep", "Mid", "Final"], 1)


def test_a_pin_goes_by_the_name_in_todays_order():
    pinned = line(rules=["stations operations=a allowed=Final"])
    today = [Station({"a": 1, "b": 1}, name="Prep"), Station({"c": 1, "d": 1}, name="Final")]
    result = solve(with_today(pinned, today), solver="cpsat")
    assert list(staffed(result)) == ["Prep", "Final"] and "a" in staffed(result)["Final"]


def test_any_rule_may_name_a_station():
    @dataclass(frozen=True)
    class Ends:
        """The first and the last operation have their stations."""

        first: int | StationName
        last: int | StationName

        def lower(self, problem):
            yield Allowed("a", (problem.station_number(self.first),))
            yield Allowed("d", (problem.station_number(self.last),))

    register("rule", "ends", Ends)
    held = staffed(solve(line(rules=["ends first=Prep last=Final"]), solver="cpsat"))
    assert list(held) == ["Prep", "Final"]
    assert "a" in held["Prep"] and "d" in held["Final"]


def test_an_inserted_station_renames_no_other():
    problem = line("Prep", "Prep", "Final", "Final")
    plan = [Station({"a": 1}, today=1), Station({"b": 1}), Station({"c": 1, "d": 1}, today=2)]
    verdict = check(problem, plan)
    assert [s.label for s in verdict.metrics.stations] == ["Prep", "new 2", "Final"]
    assert list(staffed(verdict)) == ["Prep", "new 2", "Final"]


def test_the_positions_of_a_two_sided_line_have_names():
    problem = line("OP10L", "OP10-R", "OP20 L", "OP20L", layout="two-sided")
    assert [next(iter(homes)) for homes in problem.current_stations.values()] == [19, 20, 39, 39]
    plan = [Station({"a": 1, "b": 1}, name="OP10R"), Station({"c": 1, "d": 1}, name="OP20L")]
    assert staffed(check(problem, plan)) == {"OP10R": "ab", "OP20L": "cd"}


def test_one_name_for_two_stations_is_an_error():
    plan = [Station({"a": 1}, name="OP10"), Station({"b": 1}, name="OP10")]
    with pytest.raises(InputError, match='two stations in the place of "OP10"'):
        check(line(), plan)


def test_the_names_in_a_rule_keep_their_order_however_deeply_they_are_nested():
    weld, paint, pack = map(StationName, ("Weld", "Paint", "Pack"))
    assert all_of(StationName, ((weld, 2, (paint,)), "text", pack)) == [weld, paint, pack]
