"""One station's knapsack, by the depth-first search of Horowitz and Sahni."""

from __future__ import annotations

import numpy as np

from .._shared.compilation.arrays import step
from .state import BEST_SIZE, WORK, Choices, Items, Line, Loads

_MOST_WORK = 20_000
_NO_GAIN = 1e-9
_HEAVIEST = 2**62


@step
def list_items(line: Line, choices: Choices, loads: Loads, items: Items, station: int) -> int:
    """Sort the profitable candidates to the front, and return their number.

    Prices change little in a step, so they are nearly in order, and insertion is the quickest.
    """
    blocks, weights, count = choices.candidates[station], line.demands[line.tightest[station]], 0
    for entry in range(choices.counts[station]):
        block = blocks[entry]
        if loads.profits[block, station] > 0:
            ratio = loads.profits[block, station] / weights[block] if weights[block] else np.inf
            blocks[entry], place = blocks[count], count
            while place and items.ratios[place - 1] < ratio:
                items.ratios[place], blocks[place] = items.ratios[place - 1], blocks[place - 1]
                place -= 1
            items.ratios[place], blocks[place] = ratio, block
            count += 1
    items.ratios[count], items.lightest[count] = 0.0, _HEAVIEST
    for item in range(count - 1, -1, -1):
        items.profits[item] = loads.profits[blocks[item], station]
        items.weights[item] = weights[blocks[item]]
        items.lightest[item] = min(items.lightest[item + 1], items.weights[item])
    return count


@step
def pack(items: Items, count: int, room: int, left_out: int, best: float) -> float:
    """The highest profit without one item, or `best` if that is higher.

    A search that takes too long gives an upper bound, and keeps the best load that it found.
    """
    depth, item, profit, work, most = 0, 0, 0.0, 0, best
    items.tally[BEST_SIZE] = 0
    while work < _MOST_WORK:
        filled, left, gained, start = depth, room, profit, item
        while item < count and (items.weights[item] <= left or item == left_out):
            if item != left_out:
                items.taken[filled] = item
                filled, left = filled + 1, left - items.weights[item]
                gained += items.profits[item]
            item += 1
        work += 1 + item - start
        reach = gained + left * items.ratios[item]
        most = max(most, reach)
        if reach > best + _NO_GAIN:
            depth, room, profit = filled, left, gained
            if items.lightest[item] <= room:
                item += 1
                continue
            if profit > best:
                best, items.tally[BEST_SIZE] = profit, depth
                for place in range(depth):
                    items.best[place] = items.taken[place]
        if not depth:
            most = best
            break
        depth -= 1
        item = items.taken[depth]
        room, profit, item = room + items.weights[item], profit - items.profits[item], item + 1
    items.tally[WORK] += work
    return most
