import os
import subprocess
import sys

import pytest

from support import EXAMPLES, MINIZINC, ROOT, needs_minizinc, parsed, saved

PLUGIN = EXAMPLES / "plugin"


def output_of(*command, env=None):
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}))
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("build_in_code.py", "optimal with 3 stations at 33.5"),
        ("improve_a_plan.py", "best: 5 stations"),
        ("own_cpsat_model.py", "OPTIMAL setup cost 31"),
        pytest.param("export_and_run.py", "stations = 3;\nsetup_cost = ", marks=needs_minizinc),
    ],
)
def test_scripts(script, expected):
    assert expected in output_of(sys.executable, EXAMPLES / script)


@needs_minizinc
def test_own_minizinc_model():
    model = EXAMPLES / "own_model.mzn"
    shown = output_of("minizinc", "--solver", "gecode", "-I", ROOT / "minizinc_models", model)
    assert "setup cost 31" in shown
    assert "==========" in shown


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    flags = ["--no-deps", "--no-build-isolation", "--no-index", "--target", folder]
    output_of(sys.executable, "-m", "pip", "install", *flags, PLUGIN)
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize("solver", ["greedy", "constraint", "auto", MINIZINC])
def test_the_third_party_plugin(solver, cli, installed):
    arguments = ["solve", PLUGIN / "line.json", "--solver", solver, "--objective", "variety"]
    result = parsed(cli(*arguments, "--json", "-o", "plan.json", env=installed))
    cli("check", PLUGIN / "line.json", "plan.json", env=installed)
    if solver != "greedy":
        assert (result["status"], result["stations"], result["objective"]["value"]) == (
            "optimal",
            3,
            2,
        )


def test_the_third_party_plugin_conforms(installed):
    script = f"""
from setupmin_cp import read, testing
problem = read({str(PLUGIN / "line.json")!r})
testing.check_rule("cooling", [problem])
testing.check_rule("near", [problem])
testing.check_objective("variety", testing.sample_problems(4))
print("passed")
"""
    assert output_of(sys.executable, "-c", script, env=installed) == "passed\n"


def test_broken_packages_are_named_and_harm_nothing(cli, tmp_path):
    info = tmp_path / "site" / "broken-1.0.dist-info"
    info.mkdir(parents=True)
    saved("Metadata-Version: 2.1\nName: broken\nVersion: 1.0\n", info / "METADATA")
    points = "absent = no_such_module:X\nhollow = string:Formatter\ngreedy = string:Formatter\n"
    saved(f"[setupmin.solvers]\n{points}", info / "entry_points.txt")
    env = {"PYTHONPATH": str(info.parent)}
    said = cli("plugins", env=env).stderr
    assert '"absent" of broken fails to import' in said
    assert '"hollow" of broken breaks its contract' in said
    assert '"greedy" of broken is ignored' in said
    cli("template", "line.csv")
    assert parsed(cli("solve", "line.csv", "--json", env=env))["status"] == "optimal"
    assert (
        "fails to import" in cli("solve", "line.csv", "--solver", "absent", code=4, env=env).stderr
    )
