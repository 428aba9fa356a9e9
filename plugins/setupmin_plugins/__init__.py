"""The built-in plugins. They are reached by name; only `add_setup_cost` is public."""

from .objectives.setup_cost.encoding import add_setup_cost

__all__ = ["add_setup_cost"]
