"""Warnings, JSON and files: the output that needs no terminal."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from . import runtime

if TYPE_CHECKING:
    from setupmin_cp import Result
    from setupmin_cp.plugin import Table


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        runtime.complain("warning", warning)


def print_json(value: object) -> None:
    from setupmin_plugins.formats.json import dumps

    runtime.emit(f"{dumps(value)}\n")


def write_all(content: Result | Table, paths: Iterable[Path]) -> None:
    """One file that cannot be written does not cost the others."""
    from setupmin_cp import InputError, write

    failures = []
    for path in paths:
        try:
            write(content, path)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(*failures)
