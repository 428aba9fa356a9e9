"""The table and the plot of a comparison. Gaps are to the best plan that any contender found."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import mean, median

from .measure import Figures, Run

Suites = Mapping[str, Sequence[Run]]
_CLOSE = 1.0
"""In percent."""


def markdown(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return "\n".join(
        f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows)
    )


def table(suites: Suites) -> str:
    header = "suite,contender,proven,best plan,no plan,extra stations,mean gap,median s,peak MB"
    rows = []
    for suite, runs in suites.items():
        best = _best(runs)
        for contender, own in _by_contender(runs):
            found = [(run.best(), best[run.file]) for run in own if run.plans]
            gaps = [gap for pair in found if (gap := _gap(*pair)) is not None]
            rows.append(
                [
                    f"{suite} ({len(own)})",
                    contender,
                    sum(run.proven for run in own),
                    sum(figures == record for figures, record in found),
                    len(own) - len(found),
                    sum(figures[0] - record[0] for figures, record in found if figures),
                    f"{mean(gaps):+.2f}%" if gaps else "",
                    f"{median(run.seconds for run in own):.1f}",
                    f"{max(run.megabytes for run in own):.0f}",
                ]
            )
    return markdown(header.split(","), rows)


def plot(suites: Suites, seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.4 * len(suites) + 0.6, 3.2), layout="constrained")
    times = [seconds * step / 100 for step in range(106)]
    names = list(dict.fromkeys(run.contender for runs in suites.values() for run in runs))
    lines = {}
    panels = figure.subplots(1, len(suites), sharey=True, squeeze=False)[0]
    for axes, (suite, runs) in zip(panels, suites.items(), strict=True):
        best = _best(runs)
        for contender, own in _by_contender(runs):
            gaps = ([_gap(run.best(by), best.get(run.file)) for run in own] for by in times)
            shares = [100 * mean(gap is not None and gap <= _CLOSE for gap in row) for row in gaps]
            index = names.index(contender)
            style = {"color": f"C{index}", "linestyle": ["-", "--", "-.", ":"][index % 4]}
            (lines[contender],) = axes.step(times, shares, where="post", **style)
        axes.set(title=suite, xlabel="seconds", ylim=(-3, 103))
    panels[0].set_ylabel(f"% of instances within {_CLOSE:g}% of the best")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)


def _by_contender(runs: Sequence[Run]) -> Iterator[tuple[str, list[Run]]]:
    for contender in dict.fromkeys(run.contender for run in runs):
        own = [run for run in runs if run.contender == contender]
        if not all(run.refused for run in own):
            yield contender, own


def _best(runs: Sequence[Run]) -> dict[str, Figures]:
    best: dict[str, Figures] = {}
    for run in runs:
        if figures := run.best():
            best[run.file] = min(figures, best.get(run.file, figures))
    for run in runs:
        if run.proven and run.best() != best.get(run.file):
            raise RuntimeError(f"{run.contender} claimed a false optimum on {run.file}")
    return best


def _gap(figures: Figures | None, best: Figures | None) -> float | None:
    """In percent, at equal stations."""
    if figures is None or best is None or figures[0] != best[0]:
        return None
    return 100 * float(figures[1] / best[1] - 1) if best[1] else 0.0
