"""What rebalancing ranks plans by."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...engine.ranking import Criterion, Ranking, length_of, staffing_of
from ...engine.size import most_staffed
from ...evaluation.evaluator import Evaluator
from ...evaluation.today import current_layout
from ...evaluation.verify import violations
from ...instance.instance import Instance
from ...instance.renumbering import Numbers, renumbered
from ...model.plan import Layout, compact
from ...model.terms import Ceiling, Stay, Terms
from ...problem.problem import Problem
from ..alignment import aligned, without_gaps


class RunningLine:
    """A problem with today's line. Its length is in stations or positions, never in machines."""

    def __init__(self, problem: Problem, objective: str, instance: Instance | None = None) -> None:
        self.problem = problem
        self.as_stated = instance = instance or problem.instance
        """Its length counts the machines, where a station may have several."""
        self.instance = (
            replace(instance, counts_machines=False) if instance.counts_machines else instance
        )
        self.today = current_layout(instance)
        self.length = self.instance.length(self.today)
        stays = (
            Stay(name, station, 1, units)
            for name, homes in problem.current_stations.items()
            for station, units in homes.items()
        )
        self.moves = Evaluator.of_terms("moves", self.instance, stays)
        self.objective = Evaluator.of(objective, self.instance)

    def most_useful_staffing(self, moves: int | None) -> int:
        """If no plan with this staffing has so few moves, none with more has."""
        instance = self.instance
        # An operation that stays on today's last station may push all the others beyond it.
        longest = self.length + (instance.most_stations or 2 * instance.total_count)
        most = max(longest, instance.total_count * instance.max_machines)
        if moves is None or instance.checked_rules:
            return most
        away = moves + instance.total_count - sum(s.units for s in self.moves.instance.stays)
        named = max([self.length, *(n for allowed in instance.allowed.values() for n in allowed)])
        length = named + max(0, away) * max([1, *(order.gap for order in instance.orders)])
        return min(most, length * (2 if instance.shape == "two-sided" else instance.max_machines))

    def least_staffing(self) -> Ranking:
        """The fewest staffed, the shortest line for them, the fewest moves, and the objective."""
        criteria = [
            staffing_of(self.instance),
            length_of(self.instance),
            Criterion("moves", self.moves),
            Criterion("objective", self.objective),
        ]
        forms = _Forms(self.moves.instance, self.length)
        return Ranking(self.instance, criteria, shortest=self.length, forms=forms)

    def within(
        self, staffed: int, length: int, numbers: Numbers | None = None, moves: int | None = None
    ) -> Ranking:
        """The fewest moves and then the objective, on a line of that length and those numbers."""
        evaluators = [
            replace(evaluator, instance=renumbered(evaluator.instance, numbers))
            for evaluator in (self.moves, self.objective)
        ]
        instance, ceilings = evaluators[0].instance, []
        stations = 2 * length if instance.shape == "two-sided" else length
        if staffed < stations * instance.max_machines:
            ceilings.append(most_staffed(instance, staffed))
        if moves is not None:
            ceilings.append(Ceiling(Terms(stays=instance.stays), moves))
        fewest, least = (evaluator.under(ceilings) for evaluator in evaluators)
        criteria = [length_of(instance), Criterion("moves", fewest), Criterion("objective", least)]
        return Ranking(fewest.instance, criteria, length, forms=_Forms(instance, length))


class _Forms:
    """The valid plans that have a plan's stations under other numbers."""

    def __init__(self, instance: Instance, length: int) -> None:
        self.instance, self.length = instance, length

    def __call__(self, layout: Layout) -> Iterator[Layout]:
        instance = self.instance
        seen = [list(compact(layout))]
        for other in (
            without_gaps(instance, layout),
            aligned(instance, layout, instance.stays, self.length),
        ):
            if (form := list(compact(other))) not in seen:
                seen.append(form)
                if not any(violations(instance, other)):
                    yield other
