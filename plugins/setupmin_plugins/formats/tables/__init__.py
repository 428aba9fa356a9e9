"""What CSV, TSV, xlsx and ods share: each only turns bytes into sheets, and sheets into bytes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from setupmin_cp import Problem, Result, StoredPlan
from setupmin_cp.plugin import Draft, Source, Table

from .grid import Page, Sheet, Text


class Tabular(ABC):
    is_workbook = False

    @abstractmethod
    def sheets(self, source: Source, warnings: list[str]) -> list[Sheet]: ...

    @abstractmethod
    def encode(self, pages: Sequence[Page]) -> bytes: ...

    def read_problem(self, source: Source) -> Draft:
        from .problem_reader import read_problem

        draft = Draft({})
        read_problem(self.sheets(source, draft.warnings), source, draft)
        return draft

    def read_plan(self, source: Source) -> StoredPlan:
        from .plan_reader import read_plan

        warnings: list[str] = []
        return read_plan(self.sheets(source, warnings), warnings)

    def write_problem(self, problem: Problem) -> bytes:
        from .problem_writer import problem_page

        return self.encode([problem_page(problem)])

    def write_result(self, result: Result) -> bytes:
        from .result_writer import plan_page, workbook_pages

        return self.encode(
            workbook_pages(result) if self.is_workbook else [plan_page(result, True)]
        )

    def write_table(self, table: Table) -> bytes:
        rows = [[Text(c) if isinstance(c, str) else c for c in row] for row in table.rows]
        return self.encode([Page("Study", [table.columns, *rows], chart=table.chart)])
