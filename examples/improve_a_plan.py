"""Price a plan that another tool made, and improve on it."""

from pathlib import Path

from setupmin_cp import check, read, read_plan, solve

here = Path(__file__).parent
problem = read(here / "gearbox_line.csv")
today = read_plan(here / "gearbox_today.csv")  # Or a list of Station({"wash": 1, ...}).

verdict = check(problem, today)
print(f"today: {verdict.stations} stations, {verdict.setup_cost}, valid: {verdict.valid}")

result = solve(problem, start=today, time_limit=20)
print(f"best: {result.stations} stations, {result.setup_cost}, {result.status}")
