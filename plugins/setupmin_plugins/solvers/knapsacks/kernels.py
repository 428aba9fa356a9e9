"""The Lagrangian relaxation of a node: its bound, an ascent, and the places that it rules out.

A bound here is on minus the gains of a plan. Each kernel needs the `Choices` of its node.
"""

from __future__ import annotations

import numpy as np

from .._shared.compilation.arrays import Floats, kernel, step
from .packing import list_items, pack
from .state import BEST_SIZE, WORK, Choices, Items, Line, Loads, Node

_MOMENTUM, _SPREAD_MEMORY = 0.025, 0.002
_SHARE_MEMORY = 0.015


@step
def set_profits(line: Line, choices: Choices, loads: Loads, prices: Floats) -> float:
    """Returns the sum of the blocks' prices."""
    stations, blocks = line.gains.shape
    profits, total = loads.profits, 0.0
    for block in range(blocks):
        for station in range(stations):
            profits[block, station] = 0.0
    # A link's price at a station counts on every station up to there, so these are differences.
    for link in range(len(line.links)):
        own, gap = blocks + link * stations, line.links[link, 2]
        before, after = profits[line.links[link, 0]], profits[line.links[link, 1]]
        for station in range(stations):
            after[station] -= prices[own + station]
        for station in range(gap, stations):
            before[station - gap] += prices[own + station]
    for block in range(blocks):
        later = prices[block]
        total += later
        for station in range(stations - 1, choices.first[block] - 1, -1):
            later += profits[block, station]
            profits[block, station] = line.gains[station, block] + later
    for station in range(stations):
        loads.rents[station] = 0.0
        for limit in range(len(line.limits)):
            price = prices[blocks + (len(line.links) + limit) * stations + station]
            loads.rents[station] += price
            for block in range(blocks if price else 0):
                profits[block, station] -= price * line.demands[limit, block] / line.limits[limit]
    return total


@step
def choose_stations(line: Line, node: Node, loads: Loads) -> float:
    """Staff those that gain the most, if not all may be staffed. Returns their profit."""
    stations, staffed, total = len(loads.totals), 0, 0.0
    for station in range(stations):
        staffed += node.is_staffed[station]
    for station in range(stations):
        ahead, own = staffed, loads.totals[station]
        for other in range(stations if line.most_staffed < stations else 0):
            is_better = loads.totals[other] > own or (
                loads.totals[other] == own and other < station
            )
            ahead += is_better and not node.is_staffed[other]
        loads.is_chosen[station] = node.is_staffed[station] or ahead < line.most_staffed
        if loads.is_chosen[station]:
            total += own
        else:
            for block in range(len(loads.held)):
                loads.held[block, station] = 0.0
    return total


@step
def relax(
    line: Line, node: Node, choices: Choices, loads: Loads, items: Items, prices: Floats
) -> float:
    """Fill `loads`, and return the bound at these prices."""
    stations, blocks = line.gains.shape
    bound = set_profits(line, choices, loads, prices)
    for block in range(blocks):
        for station in range(stations):
            loads.held[block, station] = 0.0
        if choices.first[block] == choices.last[block]:
            loads.held[block, choices.first[block]] = 1.0
            bound -= loads.profits[block, choices.first[block]]
    for station in range(stations):
        count = list_items(line, choices, loads, items, station)
        room = choices.room[station, line.tightest[station]]
        loads.totals[station] = loads.rents[station] + pack(items, count, room, -1, 0.0)
        for place in range(items.tally[BEST_SIZE]):
            loads.held[choices.candidates[station, items.best[place]], station] = 1.0
    items.tally[WORK] += len(prices) + stations * blocks * len(line.limits)
    return bound - choose_stations(line, node, loads)


@step
def climb(prices: Floats, moments: Floats, index: int, slope: float, rate: float) -> None:
    """A step of Kingma and Ba's Adam, which gives each price a step length of its own."""
    moments[index, 0] += _MOMENTUM * (slope - moments[index, 0])
    moments[index, 1] += _SPREAD_MEMORY * (slope * slope - moments[index, 1])
    prices[index] += rate * moments[index, 0] / np.sqrt(moments[index, 1] + 1e-3)


@step
def climb_from_zero(prices: Floats, moments: Floats, index: int, slope: float, rate: float) -> None:
    """The price of an inequality is never negative."""
    if slope > 0 or prices[index] > 0:
        climb(prices, moments, index, slope, rate)
        prices[index] = max(0.0, prices[index])


@step
def price_limits(line: Line, loads: Loads, prices: Floats, moments: Floats, rate: float) -> None:
    stations, blocks = line.gains.shape
    for station in range(stations):
        staffed = 1.0 if loads.is_chosen[station] else 0.0
        loads.closed_shares[station] += _SHARE_MEMORY * (1 - staffed - loads.closed_shares[station])
        for limit in range(len(line.limits)):
            if limit != line.tightest[station]:
                load = 0.0
                for block in range(blocks):
                    load += loads.held[block, station] * line.demands[limit, block]
                index = blocks + (len(line.links) + limit) * stations + station
                slope = load / line.limits[limit] - staffed
                climb_from_zero(prices, moments, index, slope, rate * blocks / stations)


@step
def price_places(line: Line, loads: Loads, prices: Floats, moments: Floats, rate: float) -> None:
    """Of each block being on one station, and of the links. It makes `held` a running sum."""
    stations, blocks = line.gains.shape
    for block in range(blocks):
        held, shares, done = loads.held[block], loads.shares[block], 0.0
        for station in range(stations):
            shares[station] += _SHARE_MEMORY * (held[station] - shares[station])
            done += held[station]
            held[station] = done
        climb(prices, moments, block, 1 - done, rate * line.sizes[block])
    for link in range(len(line.links)):
        before, after = loads.held[line.links[link, 0]], loads.held[line.links[link, 1]]
        own, gap = blocks + link * stations, line.links[link, 2]
        for station in range(stations):
            slope = after[station] - (before[station - gap] if station >= gap else 0.0)
            climb_from_zero(prices, moments, own + station, slope, rate)


@kernel
def ascend(
    line: Line,
    node: Node,
    choices: Choices,
    loads: Loads,
    items: Items,
    prices: Floats,
    moments: Floats,
    rates: Floats,
    record: float,
    enough: float,
) -> float:
    """A step for each rate. Prices that beat the record go to the node. Returns the new record."""
    for rate in rates:
        bound = relax(line, node, choices, loads, items, prices)
        if bound > record:
            record = bound
            for index in range(len(prices)):
                node.prices[index] = prices[index]
        if record > enough:
            break
        price_limits(line, loads, prices, moments, rate)
        price_places(line, loads, prices, moments, rate)
    return record


@kernel
def rule_out(
    line: Line, node: Node, choices: Choices, loads: Loads, items: Items, enough: float
) -> None:
    """Forbid each place that alone takes the bound above `enough`, and settle those it needs."""
    slack = enough - relax(line, node, choices, loads, items, node.prices)
    stations, weakest = len(loads.totals), np.inf
    for station in range(stations):
        if loads.is_chosen[station] and not node.is_staffed[station]:
            weakest = min(weakest, loads.totals[station])
    for station in range(stations):
        count, limit = list_items(line, choices, loads, items, station), line.tightest[station]
        room = choices.room[station, limit]
        # A station that is not chosen would take the place of the weakest one that is.
        needed = loads.totals[station] if loads.is_chosen[station] else weakest
        needed -= loads.rents[station] + slack
        for item in range(choices.counts[station]):
            block = choices.candidates[station, item]
            rest, left = needed - loads.profits[block, station], room - line.demands[limit, block]
            if rest > 0 and pack(items, count, left, item, rest) <= rest:
                node.is_possible[station, block] = False
            is_wanted = node.is_staffed[station] and item < count and needed > 0
            if is_wanted and pack(items, count, room, item, needed) <= needed:
                for other in range(stations):
                    node.is_possible[other, block] &= other == station
