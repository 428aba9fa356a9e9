"""`plugins`."""

from __future__ import annotations

from inspect import cleandoc
from typing import TYPE_CHECKING, Any

from .. import options as opt
from ..output import print_json, warn

if TYPE_CHECKING:
    from setupmin_cp.registry import Entry


def plugins(as_json: opt.AsJson = False) -> None:
    """List the solvers, objectives, rules and formats, and what each can take."""
    from setupmin_cp import registry

    found = {
        f"{kind}s": [_describe(entry) for entry in registry.entries(kind)]
        for kind in registry.KINDS
    }
    warn(entry.fault for kind in registry.KINDS for entry in registry.entries(kind) if entry.fault)
    if as_json:
        print_json(found)
        return
    from ..terminal import show, table

    for kind, described in found.items():
        rows = [(plugin["name"], _in_words(plugin)) for plugin in described]
        show(table((kind, "what it does"), rows), "")


def _describe(entry: Entry) -> dict[str, Any]:
    from dataclasses import MISSING

    from setupmin_cp import PluginError, fields, solvers

    plugin = entry.plugin
    try:
        obstacle = entry.fault or (
            None if entry.kind == "rule" else solvers.missing(entry.name, plugin())
        )
    except PluginError as error:
        obstacle = str(error)
    return {
        "name": entry.name,
        "package": entry.package,
        "available": obstacle is None,
        "reason": obstacle,
        "summary": cleandoc(plugin.__doc__ or "").partition("\n")[0] if plugin else "",
        "takes": _takes(entry) if plugin else "",
        "options": {
            field.name: None if field.default is MISSING else field.default
            for field in fields.declared(plugin)
            if entry.kind == "solver"
        },
    }


def _takes(entry: Entry) -> str:
    from setupmin_cp import fields

    plugin = entry.plugin
    if entry.kind == "format":
        verbs = [
            name.replace("_", " ") for name in dir(plugin) if name.startswith(("read_", "write_"))
        ]
        return f"{', '.join(plugin.extensions)} ({', '.join(verbs)})"
    if entry.kind == "rule":
        return ", ".join(field.name for field in fields.declared(plugin))
    return str(getattr(plugin, "takes", "every problem" if entry.kind == "objective" else ""))


def _in_words(plugin: dict[str, Any]) -> str:
    options = ", ".join(f"{key}={str(value).lower()}" for key, value in plugin["options"].items())
    labelled = {"Not available": plugin["reason"], "Takes": plugin["takes"], "Options": options}
    return " ".join([plugin["summary"], *(f"{k}: {v}." for k, v in labelled.items() if v)]).strip()
