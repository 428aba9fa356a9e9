"""One objective on one instance, held to its contract."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .._util.exact import Exact, product
from ..instance.instance import Instance
from ..instance.objectives import Summands, Term, summands, with_terms
from ..instance.renumbering import numbers_in, renumbered
from ..instance.sharing import with_goal
from ..model.plan import Layout
from ..model.terms import Ceiling
from ..presolve.charges import charges_all_work, least_value
from ..presolve.length import fewest_staffed
from .objectives import SumObjective, TermsObjective, bound_of, unit_of, value_of
from .staying import must_move

SETUP_COST = "setup-cost"


@dataclass(frozen=True)
class Evaluator:
    name: str
    instance: Instance
    """With the objective's charges and stays."""
    objective: Any
    notices: tuple[str, ...] = ()
    summands: Summands | None = None
    """What the bill lists. None for the setup cost alone."""

    @staticmethod
    def of(text: str, instance: Instance) -> Evaluator:
        """For an objective as the user writes it."""
        if (
            text == SETUP_COST
            and instance.charges is instance.types
            and not (instance.stays or instance.prices)
        ):
            # Its charges are the setups already. On a large line, lowering them takes seconds.
            return Evaluator(text, instance, TermsObjective(instance.cost_unit, separable=True))
        found = summands(text, instance.problem)
        parts = list(found.evaluated)
        if found.terms or not parts:
            lowered = Evaluator.of_terms(text, instance, found.terms)
            instance = lowered.instance
            parts.append((text, lowered.objective))
        objective = parts[0][1] if len(parts) == 1 else SumObjective(parts, instance)
        return Evaluator(text.strip(), instance, objective, tuple(found.notices), found)

    @staticmethod
    def of_terms(name: str, instance: Instance, terms: Iterable[Term] = ()) -> Evaluator:
        """With no terms, every plan is as good as any other on as many stations."""
        instance, unit = with_terms(instance, terms)
        return Evaluator(name, instance, TermsObjective(unit, separable=not instance.stays))

    @property
    def is_lowered(self) -> bool:
        return isinstance(self.objective, TermsObjective)

    def under(self, ceilings: Iterable[Ceiling]) -> Evaluator:
        """With further limits on the whole line."""
        together = (*self.instance.ceilings, *ceilings)
        if together == self.instance.ceilings:
            return self
        return replace(self, instance=with_goal(self.instance, ceilings=together))

    def value(self, layout: Layout) -> int:
        instance = renumbered(self.instance, numbers_in(self.instance, layout))
        return value_of(self.name, self.objective, instance, layout)

    def bound(self, stations: int, is_fewest: bool = False, staffed: int = 1) -> int:
        """`is_fewest` says that no shorter line has a plan, and `staffed` is a proven least."""
        instance = self.instance
        if not isinstance(self.objective, TermsObjective):
            return bound_of(self.name, self.objective, instance, stations)
        if charges_all_work(instance) and can_close_stations(instance):
            is_full = is_fewest and not instance.ceilings
            staffed = max(staffed, stations if is_full else fewest_staffed(instance))
        least = least_value(instance, stations, staffed)
        if not least and instance.stays and must_move(instance):
            return int(min(stay.cost for stay in instance.stays))
        return least

    def in_user_units(self, value: int) -> Exact:
        return product(value, unit_of(self.name, self.objective, self.instance))

    def price(self, layout: Layout) -> Exact:
        return self.in_user_units(self.value(layout))


def can_close_stations(instance: Instance) -> bool:
    """Whether a plan keeps every rule when an empty station, or position, is taken out."""
    has_wide_gaps = any(order.gap > 1 for order in instance.orders)
    return instance.most_stations is not None and not instance.allowed and not has_wide_gaps
