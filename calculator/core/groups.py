"""The total of a plain list of groups.

Such a list does not say which ratios come from one study, so every group moves to its own limits at once. A few
numbers then stand for each group, and a long list need not be in memory.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from heapq import merge
from math import fsum
from typing import NamedTuple

from .formulas import product
from .results import Estimate, Result
from .study import Study
from .study_cells import PAF_BESIDE, Cell
from .sums import Spread, Subtotal, Sums, as_result, extremes, scaled

_METHOD = "the groups’ limits, moving together"


class Group(NamedTuple):
    """By measure, `sums` has the estimate's and then any limits', and `own` the figure of a group of one row."""

    place: int
    labels: Mapping[str, str]
    cases: float
    cases_move: bool
    sums: dict[str, list[Sums]]
    own: dict[str, Estimate]


def as_group(cell: Cell, z: float) -> Group:
    """Of a cell that is prepared, and has one factor."""
    [factor] = cell.factors.values()
    cases = cell.cases or 0.0
    group = Group(cell.place, {**cell.labels, "exposure": factor.name}, cases, cell.cases_move, {}, {})
    for measure, value in cell.values.items():
        points = extremes(cell.slopes[measure], z)
        if own := factor.own(measure):
            group.own[measure] = scaled(own, 1.0)
        if own and points and (measure == "paf" or not cell.cases_move):
            ends = [(limit, limit) for limit in own.span]
        else:
            ends = [(cell.at(measure, point), factor.at(PAF_BESIDE[measure], point)) for point in points]
        group.sums[measure] = [Sums(product(cases, value), cases)]
        for fraction, paf in ends:
            moved = cell.cases_at(paf) if cell.cases_move else cases
            group.sums[measure].append(Sums(product(moved, fraction), moved))
    return group


class Groups:
    """Of a study that is closed, with the groups that it handed back, in their order."""

    def __init__(self, study: Study, handed_back: Iterable[Group]) -> None:
        self.study, self._handed_back = study, handed_back
        self._kept = [as_group(cell, study.z) for cell in study.cells.values()]

    def __len__(self) -> int:
        return self.study.tally.cells

    def __iter__(self) -> Iterator[Group]:
        return merge(self._handed_back, self._kept)

    def result(self) -> Result:
        return as_result(self.study, self._measures(self))

    def subtotals(self, by: Sequence[str]) -> list[Subtotal]:
        selections: dict[tuple[str, ...], list[Group]] = defaultdict(list)
        for group in self:
            selections[tuple(group.labels.get(name, "") for name in by)].append(group)
        return [
            Subtotal(by=dict(zip(by, key, strict=True)), **self._measures(groups)) for key, groups in selections.items()
        ]

    def cases(self) -> Iterator[float]:
        return (group.cases for group in self)

    def _measures(self, groups: "Collection[Group] | Groups") -> dict[str, Estimate]:
        size, cases_move = fsum(group.cases for group in groups), any(group.cases_move for group in groups)
        own = next(iter(groups)).own if len(groups) == 1 else {}
        found: dict[str, Estimate] = {}
        for measure in self.study.measures:
            spread = _added(groups, measure, size)
            if size:
                found[measure] = own.get(measure) or spread.fraction()
            found = spread.counts(measure, found.get(measure), None if cases_move else size) | found
        return found


def _added(groups: Iterable[Group], measure: str, size: float) -> Spread:
    removed, cases, uncertain = [0.0] * 3, [size] * 3, False
    for group in groups:
        centre, *ends = group.sums.get(measure) or [Sums(0.0, group.cases)]
        uncertain |= bool(ends)
        for at, sums in enumerate((centre, *(ends or (centre, centre)))):
            removed[at] += sums.removed
            cases[at] += sums.cases - group.cases
    centre, *ends = map(Sums, removed, cases)
    return Spread(centre, ends if uncertain else [], _METHOD)
