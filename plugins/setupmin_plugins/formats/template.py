"""The filled-in, commented file that `setupmin template` writes."""

from __future__ import annotations

import csv
from importlib.resources import files
from pathlib import Path

from setupmin_cp import InputError, registry
from setupmin_cp.files import write_bytes
from setupmin_cp.text import listing

from .tables.grid import Page

_FORMATS = ("xlsx", "csv", "tsv", "ods")


def write_template(path: Path) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        endings = listing((f".{name}" for name in _FORMATS), "or")
        raise InputError(f"a template is a table; end its name in {endings}", file=str(path))
    lines = (
        files("setupmin_plugins.formats").joinpath("template.csv").read_text("utf-8").splitlines()
    )
    rows = [[int(cell) if cell.isdigit() else cell for cell in row] for row in csv.reader(lines)]
    header = next(position for position, row in enumerate(rows) if row[0] == "operation")
    write_bytes(registry.load("format", kind)().encode([Page("Operations", rows, header)]), path)
