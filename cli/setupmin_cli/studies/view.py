"""A study's table and chart in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType

from setupmin_cp.plugin import Table

from ..terminal import show, table, text

_BAR_WIDTH = 40


def show_table(study: Table) -> None:
    """Messages are long, so they follow the table."""
    columns = study.columns[:-1]
    notes = [
        text(note if not row[0] or note.startswith(f"{row[0]}: ") else f"{row[0]}: {note}")
        for row in study.rows
        for note in filter(None, row[-1].split(" | "))
    ]
    show(
        text(study.title, "bold"),
        "",
        table(columns, (row[:-1] for row in study.rows)),
        *_charts(study),
    )
    if notes:
        show("", *notes)


def _charts(study: Table) -> Iterator[RenderableType]:
    for name in study.chart[1:]:
        across, plotted = study.columns.index(study.chart[0]), study.columns.index(name)
        points = [(row[across], row[plotted]) for row in study.rows]
        if top := max((value or 0 for _, value in points), default=0):
            bars = [(x, y, "\u2588" * round(_BAR_WIDTH * (y or 0) / top)) for x, y in points]
            yield from ("", table((study.chart[0], name, ""), bars))
