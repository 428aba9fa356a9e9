"""Add the setup cost to a CP-SAT model of your own, with one call. The data is invented."""

from ortools.sat.python import cp_model

from setupmin_plugins import add_setup_cost

types = {
    "mill": ["housing", "cover"],
    "bore": ["housing"],
    "ream": ["housing"],
    "drill": ["cover"],
    "tap": ["cover"],
}
kilowatts = {"mill": 9, "bore": 7, "ream": 3, "drill": 4, "tap": 2}
stations = [1, 2]

model = cp_model.CpModel()
placed = {(op, s): model.new_bool_var(f"{op} on {s}") for op in types for s in stations}
for op in types:
    model.add_exactly_one(placed[op, s] for s in stations)
for s in stations:
    model.add(sum(kilowatts[op] * placed[op, s] for op in types) <= 15)

setup_cost = add_setup_cost(model, placed, types, {"housing": 12, "cover": 7})
model.minimize(setup_cost)

solver = cp_model.CpSolver()
print(solver.status_name(solver.solve(model)), "setup cost", solver.value(setup_cost))
