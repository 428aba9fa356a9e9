"""Build a problem in code, watch the search, and read the result. The data is invented."""

from setupmin_cp import Operation, PartType, Problem, Rule, solve

problem = Problem(
    part_types=[PartType("housing", "12.5"), PartType("cover", 7, setup_time=4)],
    operations=[
        Operation("mill", ["housing", "cover"], size=2, time={"housing": 20, "cover": 12}),
        Operation("bore", ["housing"], time=9),
        Operation("drill", ["cover"], count=6, time=5),
    ],
    capacity=4,
    cycle_time=45,
    rules=[Rule("precedence", pairs=[("mill", "bore")])],
)

result = solve(
    problem,
    time_limit=10,
    progress=lambda so_far: print("so far:", so_far.status, so_far.setup_cost),
)

print(result.status, "with", result.stations, "stations at", result.setup_cost)
for station in result.plan:
    print(station.repeat, "x", dict(station.operations))
