"""An instance as the beam sees it: single tasks, and links that span at most one station."""

from __future__ import annotations

from collections import Counter
from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np

from setupmin_cp.plugin import Instance, Layout, contract, layout_of, rescalings, windows

from .._shared.compilation.arrays import (
    Flags,
    Floats,
    Ints,
    ints,
    lists,
    lists_of_flags,
    plain_lists,
    zeros,
)
from .state import Candidates, Filling, Tasks

_TIGHT_LIMITS = 8
_RESCALINGS = 4
_RESCALING_WORK = 100_000
_MOST_TASKS_TO_COMPARE = 1_200
_MOST_DOMINATORS = 24
_MOST_WORDS, _MOST_WORDS_IN_ALL = 1_024, 2**19


class Network:
    """One direction of the line. Seen backward, its station 1 is the last one."""

    def __init__(self, instance: Instance, backward: bool) -> None:
        self.blocks = contract(instance)
        self.backward = backward
        blocks, self.windows = self.blocks.instance, windows(instance)

        # The copies of a counted operation form a chain, since their order does not matter.
        self.block_of: list[int] = []
        links: list[tuple[int, int, int]] = []
        first_task = []
        for block, count in enumerate(blocks.counts):
            first_task.append(len(self.block_of))
            self.block_of += [block] * count
            links += [(a, b, 0) for a, b in pairwise(range(first_task[-1], len(self.block_of)))]
        # A wider gap becomes a chain of tasks that demand nothing.
        self.size = len(self.block_of)
        for order in blocks.orders:
            spacers = range(self.size, self.size + max(0, order.gap - 1))
            self.size += len(spacers)
            chain = [first_task[order.before], *spacers, first_task[order.after]]
            links += [(a, b, min(1, order.gap)) for a, b in pairwise(chain)]
        self.pins = {first_task[block]: stations for block, stations in blocks.allowed.items()}

        before: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        after: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for a, b, gap in ((b, a, gap) for a, b, gap in links) if backward else links:
            before[b].append((a, gap))
            after[a].append((b, gap))
        demands = [blocks.demands[block] for block in self.block_of]
        demands += [()] * (self.size - len(demands))

        by_block, self.groups = _group_rows(blocks)
        groups = [by_block[block] for block in self.block_of]
        groups += [[]] * (self.size - len(groups))

        measures, limits, weights = _measures(blocks, demands)
        self.share: Floats = (measures * weights).max(axis=1, initial=0)
        """By task, the share of a station that it takes."""
        graph = {task: [other for other, _ in earlier] for task, earlier in enumerate(before)}
        sequence = list(TopologicalSorter(graph).static_order())
        self.chain_work = self.share.copy()
        """By task, the work on the heaviest chain that starts with it."""
        for task in reversed(sequence):
            self.chain_work[task] += max(
                (max(self.chain_work[b], gap) for b, gap in after[task]), default=0
            )

        dominators = plain_lists([()] * self.size)
        if self.size <= _MOST_TASKS_TO_COMPARE:
            # A task can wait in another's place only if that one has all of its groups.
            needs = [
                (*d, *((-1 - g, 1) for g, _ in own)) for d, own in zip(demands, groups, strict=True)
            ]
            dominators = lists_of_flags(self._dominance(needs, after, sequence))
        self.tasks = Tasks(
            demands=lists(demands),
            groups=lists(groups),
            limits=ints([*blocks.limits, *(rule.limit for rule in blocks.distinct)]),
            predecessors=lists(before),
            successors=lists(after),
            dominators=dominators,
            measures=measures,
            measure_limits=limits,
            measure_weights=weights,
            sizes=measures[:, 0].copy() if len(limits) else zeros(self.size),
            capacity=int(limits[0]) if len(limits) else 0,
            has_one_limit=len(blocks.limits) == 1 and not blocks.distinct,
        )

    def add_measure(self, by_task: Ints, limit: int) -> None:
        """Also prune where the weight left exceeds `limit` for each station that is left."""
        tasks, column = self.tasks, zeros(self.size)
        column[: len(self.block_of)] = by_task
        self.tasks = tasks._replace(
            measures=np.column_stack([tasks.measures, column]),
            measure_limits=np.append(tasks.measure_limits, limit),
            measure_weights=np.append(tasks.measure_weights, 0.0),
        )

    def reach(self, stations: int) -> tuple[Ints, Ints]:
        """By task, its first and last station on a line of that length, in this direction."""
        first, last = np.ones(self.size, np.int64), np.full(self.size, stations, np.int64)
        for task, block in enumerate(self.block_of):
            window = self.windows.of(block, stations)
            first[task], last[task] = window.start, window.stop - 1
        return (stations + 1 - last, stations + 1 - first) if self.backward else (first, last)

    def empty_load(self) -> tuple[Filling, Candidates]:
        size, limits, measures = self.size, len(self.tasks.limits), len(self.tasks.measure_limits)
        load = Filling(*map(zeros, (size, size, limits, self.groups, size, size + 1, measures)))
        width = min(self.tasks.capacity // 64 + 1, _MOST_WORDS + 1)
        rows = min(size + 1, _MOST_WORDS_IN_ALL // width) if width <= _MOST_WORDS else 0
        task, skip, next_due, total, *scratch = zeros(8, size + 1)
        sums = np.empty((rows, width), np.uint64)
        return load, Candidates(task, skip, next_due, total, sums, *scratch)

    def number(self, station: int, stations: int) -> int:
        """A station of this direction, as the line numbers it."""
        return stations + 1 - station if self.backward else station

    def layout(self, station_of: Ints, stations: int) -> Layout:
        """Without station numbers in the rules, a backward line that ends early moves up."""
        stations = stations if self.pins else int(station_of.max())
        numbers = (self.number(station, stations) for station in station_of.tolist())
        return self.blocks.expand(layout_of(zip(self.block_of, numbers, strict=False)))

    def _dominance(
        self,
        demands: list[tuple[tuple[int, int], ...]],
        after: list[list[tuple[int, int]]],
        sequence: list[int],
    ) -> Flags:
        """Jackson's rule: [j, i] is set if i can always take j's place, and j wait for i's."""
        follows = np.zeros((self.size, self.size), np.float32)
        for task in reversed(sequence):
            for successor, _ in after[task]:
                follows[task] = np.maximum(follows[task], follows[successor])
                follows[task, successor] = 1
        covers: Flags = follows @ (1 - follows.T) == 0
        columns: dict[int, Ints] = {}
        for task, demand in enumerate(demands):
            for limit, amount in demand:
                if limit not in columns:
                    columns[limit] = zeros(self.size)
                columns[limit][task] = amount
        for column in columns.values():
            users = np.flatnonzero(column)
            covers[users] &= column[users, None] <= column
        covers[[task for task, links in enumerate(after) if any(gap for _, gap in links)]] = False
        covers[list(self.pins)] = covers[:, list(self.pins)] = False
        # Of two that can replace each other, the first goes first.
        covers &= ~covers.T | np.tri(self.size, k=-1, dtype=np.bool_)
        # The least demanding are the likeliest to fit.
        by_share = np.argsort(self.share, kind="stable")
        covers[:, by_share] &= np.cumsum(covers[:, by_share], axis=1) <= _MOST_DOMINATORS
        return covers


def _group_rows(instance: Instance) -> tuple[list[list[tuple[int, int]]], int]:
    """By operation, a (group, row) pair for each group of a `Distinct`; and the number of groups.

    The rows are numbered on from the instance's `limits`.
    """
    pairs: list[list[tuple[int, int]]] = [[] for _ in instance.operations]
    groups = 0
    for row, rule in enumerate(instance.distinct, len(instance.limits)):
        for members in rule.groups:
            for op in members:
                pairs[op].append((groups, row))
            groups += 1
    return pairs, groups


def _measures(
    blocks: Instance, demands: list[tuple[tuple[int, int], ...]]
) -> tuple[Ints, Ints, Floats]:
    """The tightest limits, which also rank states, and their best rescalings, which only prune."""
    tight = blocks.tightest_limits[:_TIGHT_LIMITS]
    columns = [[dict(demand).get(limit, 0) for demand in demands] for limit in tight]
    limits = [blocks.limits[limit] for limit in tight]
    weights = [1 / limit for limit in limits]

    rescaled: dict[float, tuple[list[int], int]] = {}
    for column, limit in zip(columns, limits, strict=True):
        sizes = Counter(column)
        for rescale in rescalings(sizes, limit, _RESCALING_WORK // len(tight)):
            table = {size: rescale(size) for size in sizes}
            total = sum(table[size] * count for size, count in sizes.items())
            if total < 2**61 and rescale(limit) < 2**61 and rescale is not int:
                rescaled[total / rescale(limit)] = [table[size] for size in column], rescale(limit)
    for strength in sorted(rescaled, reverse=True)[:_RESCALINGS]:
        columns.append(rescaled[strength][0])
        limits.append(rescaled[strength][1])
        weights.append(0)
    matrix = np.array(columns, np.int64).reshape(len(columns), len(demands))
    return matrix.T.copy(), ints(limits), np.array(weights, np.float64)
