"""The fewest moves, then the least objective, with at most so many stations staffed."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from itertools import islice

from ...engine.dispatcher import ANY_PLAN
from ...engine.engine import Engine
from ...engine.ranking import Ranked, Ranking
from ...engine.steps import Steps
from ...evaluation.verify import violations
from ...model.plan import Layout, compact, staffed_machines
from .criteria import RunningLine
from .insertion import Insertion, Numbering

_MOST_NUMBERINGS, _MOST_WORK = 5_000, 60_000
"""The work is the numberings times the operations."""
_FOR_A_SHORTER_LINE = 0.5
"""The share of the time that is left, for a line after which one with more room follows."""
_FROM_ABOVE = 0.6
"""The share of the time for bringing a plan with too many moves down."""

Found = tuple[str, Layout]


class GivenStaffing:
    """With `most_moves`, only plans that need no more count."""

    def __init__(
        self,
        engine: Engine,
        line: RunningLine,
        staffed: int,
        insertion: Insertion | None,
        starts: Sequence[Found],
        most_moves: int | None = None,
    ) -> None:
        self.engine, self.line, self.insertion = engine, line, insertion
        self.staffed, self.most_moves = staffed, most_moves
        self._starts = [start for start in starts if staffed_machines(start[1]) <= staffed]
        self._lines: list[tuple[Numbering, Steps]] = []
        self._new = 0
        """The lines hold every plan with so many new stations, or -1 if there were too many."""
        self._proven: tuple[float, int] = 0, 0
        """What `least` was on the lines that have made way for longer ones."""
        self._open(
            [insertion.likely(staffed) if insertion else Numbering(max(line.length, staffed))]
        )

    @property
    def best(self) -> tuple[Numbering, Ranking, Ranked] | None:
        found = ((n, s.ranking, best) for n, s in self._lines if (best := s.ranking.best))
        return min(found, key=lambda line: line[2].rank[1:], default=None)

    @property
    def found(self) -> list[Found]:
        return [(best[2].found_by, best[2].layout)] if (best := self.best) else []

    @property
    def least(self) -> tuple[float, int]:
        """The moves and the objective's value. The moves are infinite if there is no plan."""
        bounds = [s.ranking.least[1:] for _, s in self._lines if not s.is_infeasible]
        beyond = (
            self.insertion.moves_beyond(self.staffed, self._new) if self.insertion else math.inf
        )
        if self.insertion and self.line.instance.most_stations is None:
            beyond = 0  # A rule may have a use for any number of empty stations.
        if beyond > (math.inf if self.most_moves is None else self.most_moves):
            beyond = math.inf
        return max(self._proven, min([(beyond, 0), *((moves, value) for moves, value in bounds)]))

    @property
    def warnings(self) -> list[str]:
        return [warning for _, steps in self._lines for warning in steps.ranking.warnings]

    @property
    def was_cut_short(self) -> bool:
        return any(steps.was_cut_short for _, steps in self._lines)

    def staffing_needed(self, layout: Layout) -> int:
        """The least staffing whose line is long enough for a plan, too."""
        length = 0 if self.insertion else self.line.instance.length(compact(layout))
        return max(staffed_machines(layout), length if length > self.line.length else 0)

    def minimise(self, seconds: float, is_any_enough: bool = False) -> None:
        end = time.monotonic() + seconds
        if self._is_over:
            return
        for most in (
            (self.insertion.fewest_needed(self.staffed), math.inf) if self.insertion else ()
        ):
            if 0 <= self._new < min(most, self._needed()):
                now = time.monotonic()
                self._search(now + (end - now) * _FOR_A_SHORTER_LINE, is_any_enough)
                if (is_any_enough and self.best) or self._is_over:
                    return
                self._make_room(int(min(most, self._needed())))
        self._search(end, is_any_enough)

    @property
    def _is_over(self) -> bool:
        """Without a plan, even no time at all is worth a try."""
        return not self.engine.seconds_left and self.best is not None

    def _needed(self) -> int:
        moves = best[2].rank[1] if (best := self.best) else self.most_moves
        if self.insertion is None:
            return 0
        return min(self.insertion.most_needed(self.staffed, moves), self.insertion.most_new)

    def _make_room(self, new: int) -> None:
        if self.insertion and new > self._new:
            most = max(2, min(_MOST_NUMBERINGS, _MOST_WORK // len(self.line.instance.names)))
            numberings = list(islice(self.insertion.numberings(new), most))
            self._proven = self.least
            self._open(numberings)
            self._new = new if len(numberings) < most else -1

    def _open(self, numberings: Sequence[Numbering]) -> None:
        starts = [*self._starts, *self.found]
        lines = []
        for numbering in numberings:
            ranking = self.line.within(
                self.staffed, numbering.length, numbering.numbers, self.most_moves
            )
            _offer(ranking, starts)
            lines.append((numbering, Steps(self.engine, ranking)))
        self._lines = lines

    def _search(self, end: float, is_any_enough: bool) -> None:
        for done, (numbering, steps) in enumerate(self._lines):
            seconds = max(0, end - time.monotonic()) / (len(self._lines) - done)
            if (is_any_enough and self.best) or (done and not self.engine.seconds_left):
                return
            if steps.is_infeasible:
                continue
            if is_any_enough:
                self._find_any(numbering, steps, time.monotonic() + seconds)
            else:
                share = min(1, seconds / max(1e-3, self.engine.seconds_left))
                steps.minimise_all(explains=False, is_last=False, share=share)

    def _find_any(self, numbering: Numbering, steps: Steps, end: float) -> None:
        if self.most_moves is not None:
            self._descend(numbering, steps, self.most_moves, _FROM_ABOVE * (end - time.monotonic()))
        if not steps.is_infeasible and not steps.ranking.best:
            steps.run(steps.for_length(end - time.monotonic(), enough=ANY_PLAN))

    def _descend(self, numbering: Numbering, steps: Steps, most: int, seconds: float) -> None:
        """Without the limit on the moves there is a plan to improve, which most solvers need."""
        free = self.line.within(self.staffed, numbering.length, numbering.numbers)
        _offer(free, self._starts)
        if free.best is None:
            return
        search = Steps(self.engine, free).for_length(seconds)

        def is_decided() -> bool:
            state = search.store.state
            return state.value_bound > most or bool(state.best and state.best.value <= most)

        search.dispatcher.is_moot = is_decided
        self.engine.run(search)
        steps.ranking.offer(free.best.found_by, free.best.layout)
        steps.is_infeasible = free.least[1] > most


def _offer(ranking: Ranking, starts: Sequence[Found]) -> None:
    for found_by, layout in starts:
        is_valid = not any(violations(ranking.instance, layout))
        for form in [layout] if is_valid else ranking.forms(layout):
            ranking.offer(found_by, form)
