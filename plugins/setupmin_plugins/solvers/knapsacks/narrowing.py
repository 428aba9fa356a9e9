"""Rule out what a node's decisions make impossible."""

from __future__ import annotations

from .._shared.compilation.arrays import kernel, step
from .state import Choices, Line, Node

_UNCHANGED, _CHANGED, _EMPTY = range(3)


@step
def find_windows(node: Node, choices: Choices) -> bool:
    """False if some block has no station."""
    stations, blocks = node.is_possible.shape
    for block in range(blocks):
        first, last = 0, stations - 1
        while first <= last and not node.is_possible[first, block]:
            first += 1
        while first <= last and not node.is_possible[last, block]:
            last -= 1
        if first > last:
            return False
        choices.first[block], choices.last[block] = first, last
    return True


@step
def follow_links(line: Line, node: Node, choices: Choices) -> int:
    outcome, links = _UNCHANGED, line.links
    for link in range(len(links)):
        before, after = links[link, 0], links[link, 1]
        if choices.first[before] + links[link, 2] > choices.last[after]:
            return _EMPTY
        while choices.first[after] < choices.first[before] + links[link, 2]:
            node.is_possible[choices.first[after], after] = False
            choices.first[after] += 1
            outcome = _CHANGED
    for link in range(len(links) - 1, -1, -1):
        before, after = links[link, 0], links[link, 1]
        if choices.first[before] + links[link, 2] > choices.last[after]:
            return _EMPTY
        while choices.last[before] > choices.last[after] - links[link, 2]:
            node.is_possible[choices.last[before], before] = False
            choices.last[before] -= 1
            outcome = _CHANGED
    return outcome


@step
def list_candidates(line: Line, node: Node, choices: Choices) -> int:
    stations, blocks = node.is_possible.shape
    outcome, staffed = _UNCHANGED, 0
    for station in range(stations):
        for block in range(blocks):
            node.is_staffed[station] |= is_settled_on(choices, block, station)
        staffed += node.is_staffed[station]
    for station in range(stations):
        room = choices.room[station]
        for limit in range(len(room)):
            room[limit] = line.limits[limit]
            for block in range(blocks):
                if is_settled_on(choices, block, station):
                    room[limit] -= line.demands[limit, block]
            if room[limit] < 0 or staffed > line.most_staffed:
                return _EMPTY
        choices.counts[station] = 0
        for block in range(blocks):
            if node.is_possible[station, block] and choices.first[block] < choices.last[block]:
                fits = node.is_staffed[station] or staffed < line.most_staffed
                for limit in range(len(room)):
                    fits &= line.demands[limit, block] <= room[limit]
                if fits:
                    choices.candidates[station, choices.counts[station]] = block
                    choices.counts[station] += 1
                else:
                    node.is_possible[station, block], outcome = False, _CHANGED
    return outcome


@step
def is_settled_on(choices: Choices, block: int, station: int) -> bool:
    return bool(choices.first[block] == station and choices.last[block] == station)


@kernel
def narrow(line: Line, node: Node, choices: Choices) -> bool:
    """Follow the links, the limits and the staffing, and fill `choices`. False without a plan."""
    outcome = _CHANGED
    while outcome == _CHANGED:
        if not find_windows(node, choices):
            return False
        outcome = follow_links(line, node, choices)
        if outcome == _UNCHANGED:
            outcome = list_candidates(line, node, choices)
    return outcome == _UNCHANGED
