"""Find plugins through entry points, and load and validate each when it is first used."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, get_args

from . import fields
from .errors import InputError, PluginError, UnsupportedError
from .text import listing, quote, suggest

Kind = Literal["objective", "rule", "solver", "format"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_OWN = "setupmin"
_FORMAT_METHODS = ("read_problem", "read_plan", "write_problem", "write_result", "write_table")

# For each kind, groups of methods of which one must exist, with their numbers of arguments.
_MANDATORY: dict[Kind, list[dict[str, int]]] = {
    "objective": [{"evaluate": 2}],
    "rule": [{"lower": 0, "violations": 1}],
    "solver": [{"refusal": 1}, {"solve": 2}],
    "format": [dict.fromkeys(_FORMAT_METHODS, 1)],
}


@dataclass
class Entry:
    """A plugin by name. Asking for `plugin` or `fault` imports it."""

    kind: Kind
    name: str
    package: str
    loader: Callable[[], Any]
    shadowed_by: str | None = None

    @property
    def plugin(self) -> Any:
        """The class, or None if there is a `fault`."""
        return self._loaded[0]

    @property
    def fault(self) -> str | None:
        """Why it cannot be used, in a sentence that names it."""
        reason = self._loaded[1]
        return reason and f"the {self.kind} plugin {quote(self.name)} of {self.package} {reason}"

    @cached_property
    def _loaded(self) -> tuple[Any, str | None]:
        if self.shadowed_by:
            return None, f"is ignored, because {self.shadowed_by} already uses that name"
        try:
            plugin = self.loader()
        except (Exception, SystemExit) as error:
            return None, f"fails to import: {type(error).__name__}: {error}"
        breach = _breach(self.kind, plugin)
        return (None, f"breaks its contract: {breach}") if breach else (plugin, None)


def register(kind: Kind, name: str, plugin: type) -> None:
    """Add a plugin without packaging it, as in a notebook. Registering again replaces it."""
    if kind not in KINDS:
        raise InputError(f"there is no kind of plugin {quote(kind)}; {suggest(kind, KINDS)}")
    entry = Entry(kind, name, "this program", lambda: plugin)
    if (other := _find(kind, name)) and other.package != entry.package:
        raise PluginError(f"{other.package} already has a {kind} {quote(name)}; pick another name")
    if entry.fault:
        raise PluginError(entry.fault)
    if other:
        _entries().remove(other)
    _entries().append(entry)


def entries(kind: Kind) -> list[Entry]:
    """Every plugin of a kind, usable or not, built-in ones first."""
    return [entry for entry in _entries() if entry.kind == kind]


def usable(kind: Kind) -> Iterator[tuple[str, Any]]:
    """The name and class of each plugin that loads, imported one by one."""
    return ((entry.name, entry.plugin) for entry in entries(kind) if not entry.fault)


def load(kind: Kind, name: str) -> Any:
    """The class of a plugin."""
    entry = _find(kind, name)
    if entry is None:
        remedy = suggest(name, (entry.name for entry in entries(kind)))
        raise InputError(f"there is no {kind} {quote(name)} among the plugins; {remedy}")
    if entry.fault:
        raise UnsupportedError(entry.fault)
    return entry.plugin


def _find(kind: Kind, name: str) -> Entry | None:
    return next((entry for entry in entries(kind) if entry.name == name), None)


@cache
def _entries() -> list[Entry]:
    from importlib.metadata import entry_points

    points = entry_points()
    found: list[Entry] = []
    for kind in KINDS:
        group = points.select(group=f"setupmin.{kind}s")
        # Reading a package's name parses its whole metadata, so do that once for each.
        packages = {dist: dist.name for dist in {point.dist for point in group} if dist}
        named = [(packages[point.dist] if point.dist else "a package", point) for point in group]
        owners: dict[str, str] = {}
        for package, point in sorted(named, key=lambda p: (p[0] != _OWN, p[0], p[1].name)):
            found.append(Entry(kind, point.name, package, point.load, owners.get(point.name)))
            owners.setdefault(point.name, package)
    return found


def _breach(kind: Kind, plugin: object) -> str | None:
    if not isinstance(plugin, type):
        return "it is not a class"
    for group in _MANDATORY[kind]:
        present = [method for method in group if callable(getattr(plugin, method, None))]
        if not present:
            return f"it has no method {listing(group, 'or')}"
        for method in present:
            if not _accepts(plugin, method, group[method]):
                return f"{method} must take {group[method]} arguments besides self"
    if kind == "format" and not _are_extensions(getattr(plugin, "extensions", None)):
        return 'its extensions must be a tuple in lower case, as in (".toml",)'
    try:
        fields.parsers(plugin)
        if kind != "rule":
            plugin()
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return None


def _are_extensions(value: object) -> bool:
    return isinstance(value, tuple | list) and all(
        isinstance(item, str) and item.startswith(".") and item == item.lower() for item in value
    )


def _accepts(plugin: type, method: str, arguments: int) -> bool:
    takes_self = inspect.isfunction(inspect.getattr_static(plugin, method))
    try:
        inspect.signature(getattr(plugin, method)).bind(*[None] * (arguments + takes_self))
    except TypeError:
        return False
    return True
