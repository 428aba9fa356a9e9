"""A station's time. Whatever judges or shows a plan asks here, and adds up nothing itself.

A part type's load on a station where it is set up is

    (setup time + its operations' times + change times) / machines + changeover time / batch size

and the pacing says which loads, or sums of them, must fit. Times are in the instance's unit.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from ..model.plan import Layout, Station
from ..model.primitives import Order
from ..model.time_primitives import ExtraTime, SequenceTime, Simultaneous
from .mates import Mates, positions

Ticks = int | Fraction
Loads = dict[int, Ticks]
"""By part type that is set up on a station."""
SpanKind = Literal["work", "setup", "change", "changeover", "waiting"]


@dataclass(frozen=True)
class Pacing:
    """How the part types share the line.

    Attributes:
        kind: "each", "batch" or "mix".
        weights: By part type, whole numbers in proportion to its share. Empty under "each".
        peak: Under "mix", the most that one load may be, as a multiple of the cycle time.
        take_rates: Under "mix", the share of parts that need an operation, where that is below 1.
    """

    kind: str = "each"
    weights: tuple[int, ...] = ()
    peak: Fraction | None = None
    take_rates: Mapping[int, Fraction] = field(default_factory=dict)

    def mean(self, loads: Mapping[int, Ticks]) -> Fraction:
        """Weigh a time for each part type by that type's share."""
        total = sum(self.weights[part] * load for part, load in loads.items())
        return Fraction(total, sum(self.weights))


@dataclass(frozen=True)
class Skills:
    """One resource of an instance.

    Attributes:
        times: By operation, its times as in `Instance.times`, or None if it cannot do that one.
        available: How many machines it can staff, or None for any number.
    """

    times: tuple[tuple[int, ...] | None, ...]
    available: int | None


class Stretch(NamedTuple):
    """A piece of one part's time on one machine."""

    kind: SpanKind
    duration: Ticks
    operations: tuple[int, ...] = ()
    """Those that are done in it, or that are waited for."""
    label: str = ""


class Overload(NamedTuple):
    """A load that does not fit. Under "batch" it is the whole line's, and has no entry."""

    kind: Literal["load", "peak", "mean", "batch"]
    entry: int | None
    part_type: int | None
    load: Ticks
    limit: Ticks


@dataclass(frozen=True, kw_only=True, eq=False)
class Timing:
    """The loads that a layout makes, and whether they fit. It is an instance's `timing`.

    A load is an integer or a `Fraction`. Where a method takes `mean`, that scales each
    operation's time by its take rate.
    """

    _types: Sequence[Sequence[int]]
    _times: Sequence[Sequence[int]]
    _setup_times: Sequence[int]
    _changeovers: Sequence[int]
    _cycle_times: Sequence[int | None]
    _pacing: Pacing
    _resources: Sequence[Skills]
    _extra_times: Sequence[ExtraTime[int]]
    _heads: Sequence[Simultaneous[int]]
    _sequence_times: Sequence[SequenceTime[int]]
    _waits_for: Sequence[Order[int]] | None
    """On a two-sided line, the precedence."""

    def loads(self, layout: Layout, mean: bool = False) -> list[Loads]:
        """Return, by entry of the layout, the load of each part type that is set up there."""
        loads = [self._loads(station, mean) for station in layout]
        for entries in positions(layout) if self._waits_for else ():
            for side, _, part, time, _ in self._waits([layout[n] for n in entries], mean):
                loads[entries[side]][part] += time
        return loads

    def mean_loads(self, layout: Layout) -> list[Fraction]:
        """Return, by entry, the share-weighted load that "mix" pacing limits."""
        return [self._pacing.mean(loads) for loads in self.loads(layout, mean=True)]

    def idle_times(self, station: Station[int]) -> dict[int, int]:
        """Return what all machines of a station together leave of each part type's cycle time.

        Waiting and sequence times count as idle here, so the working order does not matter.
        """
        busy, machines = self._busy(station), station.machines
        for part in busy:
            busy[part] += (machines - 1) * self._changeovers[part]
        return {
            part: int(machines * cycle - busy.get(part, 0))
            for part, cycle in enumerate(self._cycle_times)
            if cycle is not None
        }

    def work(self, layout: Layout, mean: bool = False) -> Loads:
        """Return, by part type, the time that one part spends in its operations on the line."""
        work: Loads = {}
        for station in layout:
            for part, time in self._work(station, mean).items():
                work[part] = work.get(part, 0) + time * station.repeat
        return work

    def pace(self, layout: Layout, loads: Sequence[Loads] = ()) -> Ticks:
        """Return the least cycle time, one for all types, that a layout with such `loads` fits."""
        pacing, loads = self._pacing, loads or self.loads(layout)
        if pacing.kind == "batch":
            return pacing.mean(longest_loads(loads))
        longest = max((load for own in loads for load in own.values()), default=0)
        if pacing.kind == "each":
            return longest
        return max([longest / pacing.peak if pacing.peak else 0, *self.mean_loads(layout)])

    def fits(self, layout: Layout) -> bool:
        """Return whether a layout, or a part of one, keeps the pacing."""
        return next(self.overloads(layout), None) is None

    def overloads(self, layout: Layout) -> Iterator[Overload]:
        """Yield each load that the pacing does not allow."""
        cycles = self._cycle_times
        shortest = min((cycle for cycle in cycles if cycle is not None), default=None)
        if shortest is None:
            return
        if self._pacing.kind == "mix":
            yield from self._overloads_of_a_mix(layout, shortest)
        elif self._pacing.kind == "batch":
            if (pace := self.pace(layout)) > shortest:
                yield Overload("batch", None, None, pace, shortest)
        else:
            for entry, loads in enumerate(self.loads(layout)):
                for part, load in loads.items():
                    if (cycle := cycles[part]) is not None and load > cycle:
                        yield Overload("load", entry, part, load, cycle)

    def stretches(self, layout: Layout, mean: bool = False) -> list[dict[int, list[Stretch]]]:
        """Return, by entry and part type, what one machine does for one part, in working order.

        The changeover comes last. The others, divided by the machines, add up to the load with it.
        """
        found = [{part: self._walk(s, part, mean) for part in self._set_up(s)} for s in layout]
        for entries in positions(layout) if self._waits_for else ():
            for side, op, part, time, cause in self._waits([layout[n] for n in entries], mean):
                own = found[entries[side]][part]
                at = next(n for n, s in enumerate(own) if s.kind == "work" and op in s.operations)
                own.insert(at, Stretch("waiting", time, (cause,)))
        return found

    def deadlocks(self, layout: Layout) -> Iterator[list[tuple[int, int]]]:
        """Yield each position's (operation, what it waits for) pairs, if none of them can start."""
        for entries in positions(layout) if self._waits_for else ():
            if blocked := self._mates.interleaved([layout[n] for n in entries])[1]:
                yield blocked

    def _overloads_of_a_mix(self, layout: Layout, cycle: int) -> Iterator[Overload]:
        for entry, mean in enumerate(self.mean_loads(layout)):
            if mean > cycle:
                yield Overload("mean", entry, None, mean, cycle)
        if peak := self._pacing.peak:
            for entry, loads in enumerate(self.loads(layout)):
                for part, load in loads.items():
                    if load > peak * cycle:
                        yield Overload("peak", entry, part, load, peak * cycle)

    # ---- One station ----

    def _loads(self, station: Station[int], mean: bool) -> Loads:
        busy = self._busy(station, mean)
        for rule in self._sequence_times:
            for part in busy:
                busy[part] += sum(self._steps(rule, station, part).values())
        if station.machines > 1:
            for part, time in busy.items():
                changeover = self._changeovers[part]
                busy[part] = Fraction(time - changeover, station.machines) + changeover
        return busy

    def _work(self, station: Station[int], mean: bool) -> Loads:
        work: Loads = {}
        longest: dict[tuple[int, int], Ticks] = {}
        is_usual, heads = station.resource is None and not mean, self._head_of
        for op, count in station.operations.items():
            head = heads.get(op) if heads else None
            times = self._times[op] if is_usual else self._times_of(op, station.resource, mean)
            for part, time in zip(self._types[op], times):  # noqa: B905 (strict is slow)
                if head is None:
                    work[part] = work.get(part, 0) + time * count
                else:
                    before = longest.get((head, part), 0)
                    longest[head, part] = max(before, time)
                    work[part] = work.get(part, 0) + longest[head, part] - before
        return work

    def _busy(self, station: Station[int], mean: bool = False) -> Loads:
        """The load on one machine, but for what depends on the working order."""
        busy = {t: self._setup_times[t] + time for t, time in self._work(station, mean).items()}
        if self._extra_times:
            paid = {
                (extra, part)
                for op in station.operations
                for extra in self._extras_of.get(op, ())
                for part in self._types[op]
            }
            for extra, part in paid:
                busy[part] += self._extra_times[extra].time
        return busy

    def _times_of(self, op: int, resource: int | None, mean: bool) -> Sequence[Ticks]:
        """A resource that cannot do the operation is a fault of its own, and takes the least."""
        times = None if resource is None else self._resources[resource].times[op]
        rate = self._pacing.take_rates.get(op) if mean else None
        if rate is None:
            return times or self._times[op]
        return [time * rate for time in times or self._times[op]]

    def _steps(
        self, rule: SequenceTime[int], station: Station[int], part: int
    ) -> dict[int | None, int]:
        """The sequence time before each operation, and under None that from the last back."""
        own = [op for op in station.operations if op in rule.keys and part in self._types[op]]
        steps: dict[int | None, int] = {
            after: rule.times.get((rule.keys[before], rule.keys[after]), 0)
            for before, after in pairwise(own)
        }
        steps[None] = rule.back.get((rule.keys[own[-1]], rule.keys[own[0]]), 0) if own else 0
        return steps

    def _walk(self, station: Station[int], part: int, mean: bool) -> list[Stretch]:
        changeover = self._changeovers[part]
        found = [Stretch("setup", self._setup_times[part] - changeover)]
        steps = [self._steps(rule, station, part) for rule in self._sequence_times]
        paid: set[int] = set()
        for group in self._done_at_once(station, part):
            found += [Stretch("change", own.get(group[0], 0), label="sequence") for own in steps]
            for index in dict.fromkeys(n for op in group for n in self._extras_of.get(op, ())):
                if index not in paid:
                    paid.add(index)
                    extra = self._extra_times[index]
                    found.append(Stretch("change", extra.time, label=extra.label or extra.rule))
            time = max(
                self._times_of(op, station.resource, mean)[self._types[op].index(part)]
                for op in group
            )
            if (head := self._head_of.get(group[0])) is None:
                found.append(Stretch("work", time * station.operations[group[0]], group))
            else:
                found.append(Stretch("work", time, group, self._heads[head].label))
        found += [Stretch("change", own[None], label="back to the first") for own in steps]
        found.append(Stretch("changeover", changeover))
        return [stretch for stretch in found if stretch.duration or stretch.kind == "work"]

    def _done_at_once(self, station: Station[int], part: int) -> list[tuple[int, ...]]:
        groups: dict[int, tuple[int, ...]] = {}
        for op in station.operations:
            if part in self._types[op]:
                key = -1 - self._head_of[op] if op in self._head_of else op
                groups[key] = (*groups.get(key, ()), op)
        return list(groups.values())

    def _set_up(self, station: Station[int]) -> list[int]:
        return sorted({part for op in station.operations for part in self._types[op]})

    # ---- The two stations of a position ----

    def _waits(self, mates: Layout, mean: bool) -> Iterator[tuple[int, int, int, Ticks, int]]:
        """Yield (side, operation, part type, how long it waits, the operation that causes it)."""
        if not self._mates.are_linked(mates):
            return
        order, _ = self._mates.interleaved(mates)
        for part in {part for _, op in order for part in self._types[op]}:
            clocks: list[Ticks] = [self._setup_times[part] - self._changeovers[part]] * len(mates)
            done: dict[int, tuple[Ticks, int]] = {}
            """When each operation lets its successors start, and which one that is due to."""
            for side, op in order:
                earlier = [done[other] for other in self._mates.before.get(op, ()) if other in done]
                ready, cause = done[op] = max(earlier) if earlier else (0, op)
                if part not in self._types[op]:
                    continue
                if ready > clocks[side]:
                    yield side, op, part, ready - clocks[side], cause
                time = self._times_of(op, mates[side].resource, mean)[self._types[op].index(part)]
                clocks[side] = max(ready, clocks[side]) + time * mates[side].operations[op]
                done[op] = clocks[side], op

    @cached_property
    def _head_of(self) -> dict[int, int]:
        return {op: index for index, head in enumerate(self._heads) for op in head.operations}

    @cached_property
    def _extras_of(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for index, extra in enumerate(self._extra_times):
            for op in extra.operations:
                found.setdefault(op, []).append(index)
        return found

    @cached_property
    def _mates(self) -> Mates:
        return Mates(self._waits_for or ())


def longest_loads(loads: Sequence[Loads]) -> Loads:
    """By part type, its load on its slowest station."""
    longest: Loads = {}
    for own in loads:
        for part, load in own.items():
            longest[part] = max(load, longest.get(part, 0))
    return longest
