"""Writing then reading changes nothing, and no damaged file gives a traceback."""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from brute_force.cases import random_case
from setupmin_cp import (
    InputError,
    Operation,
    PartType,
    Problem,
    Resource,
    Rule,
    Station,
    check,
    read,
    read_plan,
    solve,
    with_today,
    write,
)
from setupmin_cp.testing import check_format
from setupmin_cp.testing.samples import random_problem
from setupmin_plugins.formats.json import dumps
from support import GEARBOX, saved

FORMATS = ["json", "csv", "tsv", "xlsx", "ods"]
AWKWARD = [
    *("=1+1", "+1", "-", "@x", "<img src=x>", "[/bold]", "007", "1.0", "1e3", "1-2", "TRUE", "x"),
    *("a\x1b[31m", "a\nb", "a\0", " a ", "a;b", "a,b", 'a"b', "'a", "total", "size", "capacity"),
    *("# a", "_x000D_", "\u202ea", "a\\u0041", "\U0001f527"),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6).filter(str.strip)
amounts = st.decimals(0, 10**6, places=3) | st.sampled_from([0, 1, "1.250", 10**17 + 1])


def named(a, b, c, cost=2):
    operations = [Operation(a, [a, b]), Operation(b, [b], description=c), Operation(c, [a])]
    rules = [Rule("precedence", pairs=[(a, c), (b, c)]), Rule("apart", operations=[a, b])]
    parts = [PartType(a, cost), PartType(b, setup_time=cost)]
    return Problem(parts, operations, capacity=2, rules=rules, name=b)


@pytest.mark.parametrize("name", FORMATS)
@given(seed=st.integers(0, 10**6))
def test_any_problem(name, seed):
    check_format(name, [random_problem(Random(seed), plain=seed % 4 == 0)])


@pytest.mark.parametrize("name", FORMATS)
@given(three=st.lists(names, min_size=3, max_size=3, unique=True), cost=amounts)
@example(three=["a", "A", "a "], cost=1)
def test_any_name_and_number(name, three, cost, tmp_path):
    problem = named(*three, cost)
    assert read(saved(problem, tmp_path / f"line.{name}")).operations == problem.operations
    check_format(name, [problem])


@pytest.mark.parametrize("name", FORMATS)
def test_each_awkward_name_reads_back_as_itself(name):
    check_format(name, [named(*AWKWARD[at : at + 3]) for at in range(len(AWKWARD) - 2)])


def stored(problem):
    """All that a problem holds. A table regroups its rules, and has one row of cycle times."""
    parts = [replace(p, cycle_time=problem.cycle_time_of(p)) for p in problem.part_types]
    operations = [replace(op, types=sorted(op.types)) for op in problem.operations]
    instance, data = problem.instance, problem.to_dict()
    own = ("format_version", "part_types", "operations", "rules", "cycle_time")
    times = [
        {k: set(v) if isinstance(v, tuple) else v for k, v in rule.fields.items()}
        for rule in problem.rules
        if rule.name in ("change-time", "simultaneous", "sequence-time")
    ]
    rest = {key: value for key, value in data.items() if key not in own}
    return parts, operations, rest, times, set(instance.orders), instance.allowed


@pytest.mark.parametrize(("name", "seeds"), [("csv", 120), ("tsv", 10), ("xlsx", 25), ("ods", 12)])
def test_any_real_line(name, seeds, tmp_path):
    for seed in range(seeds):
        text = json.dumps(random_case(f"{name}{seed}")["problem"], default=str)
        problem = read(saved(text, tmp_path / "line.json"), needs_limit=False)
        again = read(saved(problem, tmp_path / f"line.{name}"), needs_limit=False)
        assert stored(again) == stored(problem), text


LABELS = ["OEE", "Mix", "resource: a", "by: a", "side", "station names", "any", "a=b", "Takt: 5 s"]


@pytest.mark.parametrize("name", ["csv", "xlsx"])
def test_a_real_line_with_awkward_names(name, tmp_path):
    pool = [*LABELS, *AWKWARD]
    for at in range(0, len(pool) - 2, 3 if name == "csv" else 7):
        a, b, c = pool[at : at + 3]
        operations = [
            Operation(a, [a, b], by={b: {a: 1, b: "2/3"}, c: 0}, data={"tool": a}, take_rate="1/3"),
            Operation(b, [b], time=1, by=[c, a], data={"tool": b}, side="left"),
            Operation(c, [a], time=2, by=[], data={"tool": c}),
        ]
        problem = Problem(
            [PartType(a, changeover_time=90, batch_size=7, demand=3), PartType(b, demand=1)],
            operations,
            cycle_time=9,
            name=a,
            pacing="mix",
            peak=12,
            oee="1/3",
            max_machines=2,
            staffed_by="operators",
            resources=[Resource(a, available=0), Resource(b, price="1.250"), Resource(c)],
            rules=[
                Rule("sequence-time", of="tool", times=[(a, b, 1), (c, a, 0)], back=[(b, b, 2)])
            ],
        )
        plan = [Station({b: 1, a: 1}, machines=2, resource=b, name="Prep"), Station({c: 1})]
        for line in (problem, with_today(problem, plan)):
            assert stored(read(saved(line, tmp_path / f"line.{name}"))) == stored(line)


def test_no_name_becomes_a_formula(tmp_path):
    problem = named("=1+1", "@SUM(A1)", "-2+3")
    for content in (problem, solve(problem)):
        book = openpyxl.load_workbook(saved(content, tmp_path / "out.xlsx"))
        formulas = [c.value for sheet in book for row in sheet for c in row if c.data_type == "f"]
        assert not [text for text in formulas if any(n in text for n in ("1+1", "@", "-2+3"))]
        cells = saved(content, tmp_path / "out.csv").read_text("utf-8").replace("\n", ",")
        assert not [cell for cell in cells.split(",") if cell.lstrip('"').startswith(tuple("=@+-"))]


def test_a_format_says_what_it_cannot_hold(tmp_path):
    with pytest.raises(InputError, match=r"cannot hold.*setup costs"):
        write(read(GEARBOX), tmp_path / "line.alb")
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder, problem = tmp_path_factory.mktemp("samples"), read(GEARBOX)
    result = solve(problem, solver="greedy")
    files = {f"line.{name}": problem for name in FORMATS} | {f"plan.{n}": result for n in FORMATS}
    tasks = [Operation(str(n), ["part"], time=n) for n in (1, 2, 3)]
    order = Rule("precedence", pairs=[("1", "2")])
    files["line.alb"] = Problem([PartType("part", 0)], tasks, cycle_time=5, rules=[order])
    files["line.in2"] = "3\n4\n6\n5\n1,2\n1,3\n-1,-1\n"
    return problem, {name: saved(c, folder / name).read_bytes() for name, c in files.items()}


SPLINTERS = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"9" * 25,
    b"1e999",
    b"null",
    b"[",
    b"x",
]


def mutated(data, random):
    if data.startswith(b"PK") and random.random() < 0.9:
        with (
            zipfile.ZipFile(io.BytesIO(data)) as old,
            zipfile.ZipFile(out := io.BytesIO(), "w") as new,
        ):
            for name in old.namelist():
                is_hit = "sheet" in name or name == "content.xml"
                new.writestr(name, mutated(old.read(name), random) if is_hit else old.read(name))
        return out.getvalue()
    for _ in range(random.randint(1, 4)):
        at, other = random.randrange(len(data) + 1), random.randrange(len(data) + 1)
        splinter = random.choice([*SPLINTERS, data[other : other + random.randint(1, 30)]])
        data = data[:at] + splinter + data[at + random.choice([0, 1, 1, 3, 20]) :]
    return data


@pytest.mark.parametrize(
    "name", [f"line.{n}" for n in (*FORMATS, "alb", "in2")] + [f"plan.{n}" for n in FORMATS]
)
@given(seed=st.integers(0, 10**9))
def test_a_damaged_file_gives_a_result_or_a_clear_error(name, seed, samples, tmp_path):
    problem, files = samples
    path = saved(mutated(files[name], Random(seed)), tmp_path / name)
    with suppress(InputError):
        if name.startswith("plan"):
            assert check(problem, read_plan(path)).stations > 0
        else:
            assert read(path, cycle_time=90 if name.endswith("in2") else None).instance.names


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Decimal("12.50"), "12.5"),
        (Decimal("1E+18"), "1000000000000000000"),
        (Decimal("0.00001"), "0.00001"),
        (Decimal("0.100000000000000000000001"), "0.100000000000000000000001"),
        (Fraction(2, 3), '"2/3"'),
        ("Maß", '"Maß"'),
        ("Maß\n", '"Ma\\u00df\\n"'),
        ("\u202ea", '"\\u202ea"'),
    ],
)
def test_json_spells_a_value_alike_at_every_depth(value, text):
    assert dumps(value) == text
    assert dumps([{"a": [value]}, 1], 0) == f'[{{"a": [{text}]}}, 1]'
