"""The total of a study, or of any part of it. Cells add, and one step along the gradient gives the limits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import expm1, fsum, hypot, inf, isfinite, log1p

from .formulas import product
from .groups import Group, Groups
from .results import Estimate, Result
from .study import Study
from .study_cells import PAF_BESIDE, Cell, Factor, Point
from .sums import COUNTS, Spread, Subtotal, Sums, as_result, between, extremes, scaled

# A whole cell, or one factor removed from it alone.
Member = tuple[Cell, Factor | None]
_GRADIENT = "propagated imprecision, each source of error counted once"
_TOGETHER = "all limits moved at once"


class Totals:
    """Of a study that is closed."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.cells = list(study.cells.values())
        self._counted = all(cell.cases is not None for cell in self.cells)
        # One cell's fractions need no cases, so there its size is 1.
        self._sizes = {cell: cell.cases or float(len(self.cells) == 1) for cell in self.cells}

    def result(self) -> Result:
        study = self.study
        measures = self._measures([(cell, None) for cell in self.cells], self.cells)
        if study.kind == "factors" and not study.together:
            measures |= self._by_mover(measures)
        return as_result(study, measures)

    def subtotals(self, by: Sequence[str]) -> list[Subtotal]:
        """`by` names "exposure", "outcome" or groups. One by exposure is over all the cases that the rest select."""
        names = [name for name in by if name != "exposure"]
        selections: dict[tuple[str, ...], list[Cell]] = defaultdict(list)
        for cell in self.cells:
            selections[tuple(cell.labels.get(name, "") for name in names)].append(cell)
        found = []
        for key, cells in selections.items():
            members: dict[str, list[Member]] = defaultdict(list)
            for cell in cells:
                for factor in cell.factors.values() if "exposure" in by else (None,):
                    members[factor.name if factor else ""].append((cell, factor))
            for exposure, chosen in members.items():
                labels = dict(zip(names, key, strict=True), exposure=exposure)
                found.append(Subtotal(by={name: labels[name] for name in by}, **self._measures(chosen, cells)))
        return found

    def cases(self) -> Iterator[float]:
        """Each cell's, in the order in which the cells first came."""
        return (cell.cases or 0.0 for cell in self.cells)

    def weighted_paf(self, factor: Factor, level: str) -> Estimate:
        """A row's part of its cell's joint PAF."""
        if len(factor.parts) == 1:
            return scaled(factor.parts[level].fractions["paf"].estimate, factor.scale)
        return Estimate(factor.scale * factor.by_level("paf", {})[list(factor.parts).index(level)] + 0.0)

    def _measures(self, members: list[Member], cells: list[Cell]) -> dict[str, Estimate]:
        size = fsum(map(self._sizes.__getitem__, cells))
        cases_move = any(cell.cases_move for cell, _ in members)
        found: dict[str, Estimate] = {}
        for measure in self.study.measures:
            centre, *ends = (self._sums(members, size, measure, at) for at in ({}, *self._extremes(members, measure)))
            spread = Spread(centre, ends, _TOGETHER if self.study.together else _GRADIENT)
            if size:
                found[measure] = self._own(members, cells, measure) or spread.fraction()
                if measure == "paf" and members[0][1] and self.study.kind != "groups":
                    found["weighted_paf"] = spread.of(lambda sums: sums.weighted / sums.cases)
            if self._counted:
                cases = size if len(cells) > 1 else cells[0].cases or 0.0
                found = spread.counts(measure, found.get(measure), None if cases_move else cases) | found
        return found

    def _own(self, members: list[Member], cells: list[Cell], measure: str) -> Estimate | None:
        cell, factor = members[0]
        if len(cells) > 1 or self.study.together or not (factor or len(cell.factors) == 1):
            return None
        only = factor or next(iter(cell.factors.values()))
        return (own := only.own(measure)) and scaled(own, 1.0 if factor else only.weight)

    def _extremes(self, members: list[Member], measure: str) -> list[Point]:
        slopes: dict[int, float] = defaultdict(float)
        for cell, factor in members:
            size = self._sizes[cell]
            if cell.cases_move:
                size /= 1 - cell.values["paf"]
            for source, slope in (factor or cell).slopes[measure].items():
                slopes[source] += product(size, slope)
        return extremes(slopes, self.study.z, together=self.study.together)

    def _sums(self, members: list[Member], size: float, measure: str, point: Point) -> Sums:
        removed = weighted = 0.0
        for cell, factor in members:
            whole, cases = factor or cell, self._sizes[cell]
            fraction = whole.at(measure, point) if point and whole.slopes[measure] else whole.values[measure]
            if point and cell.cases_move and cell.cases:
                cases = cell.cases_at(next(iter(cell.factors.values())).at(PAF_BESIDE[measure], point))
                size += cases - cell.cases
            removed += (amount := product(cases, fraction))
            weighted += product(factor.scale, amount) if factor else 0.0
        return Sums(removed, size, weighted)

    def _by_mover(self, measures: Mapping[str, Estimate]) -> dict[str, Estimate]:
        """In one cell the factors add on the scale of log(1 − fraction), so their own limits can be added too."""
        [cell] = self.cells
        alone = [(each.weight, self._measures([(cell, each)], [cell])) for each in cell.factors.values()]
        found = {}
        for measure in self.study.measures:
            if measures[measure].limits:
                limits = _mover([scaled(own[measure], weight) for weight, own in alone])
                found[measure] = between(measures[measure].value, limits, f"MOVER on log(1 − {measure.upper()})")
                if cell.cases is not None:
                    found[COUNTS[measure]] = scaled(found[measure], cell.cases)
        return found


def totals_of(study: Study, handed_back: Iterable[Group] = ()) -> Totals | Groups:
    """Of a study that is closed."""
    return Groups(study, handed_back) if study.is_plain_list else Totals(study)


def _mover(fractions: list[Estimate]) -> list[float]:
    centre = anchor = reach_up = reach_down = 0.0
    for each in fractions:
        value, highest, lowest = (log1p(-figure) if figure < 1 else -inf for figure in (each.value, *each.span))
        centre += value
        if isfinite(value):
            anchor += value
            reach_up, reach_down = hypot(reach_up, highest - value), hypot(reach_down, lowest - value)
        elif highest == inf:
            reach_up = inf
        else:  # A fraction of 100% has no variance to recover, so its own limit stands in for it.
            anchor += highest
    logs = (anchor + reach_up if anchor > -inf else -inf, centre - reach_down)
    return [-expm1(log) if log < 700 else -inf for log in logs]
