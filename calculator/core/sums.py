"""From cases summed at a total's estimate and at its limits, to its figures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import isnan
from typing import NamedTuple

from .formulas import prevented_from_attributable, product
from .results import Estimate, Measures, Result
from .study import Study
from .study_cells import Point, Slopes
from .total_notes import total_notes
from .uncertainty import corner, steepest

COUNTS = {"paf": "attributable_cases", "pif": "avoidable_cases"}


@dataclass(frozen=True, kw_only=True)
class Subtotal(Measures):
    by: Mapping[str, str]


class Sums(NamedTuple):
    removed: float
    cases: float
    weighted: float = 0.0


class Spread(NamedTuple):
    """A total with no limits has no `ends`."""

    centre: Sums
    ends: list[Sums]
    method: str

    def of(self, pick: Callable[[Sums], float]) -> Estimate:
        return between(pick(self.centre), list(map(pick, self.ends)), self.method)

    def fraction(self) -> Estimate:
        return self.of(lambda sums: sums.removed / sums.cases)

    def counts(self, measure: str, fraction: Estimate | None, fixed_cases: float | None) -> dict[str, Estimate]:
        """There is no `fraction` without cases, and no `fixed_cases` if they move with the ratio."""
        if fixed_cases is None:
            removed = self.of(lambda sums: sums.removed)
            cases = self.of(lambda sums: sums.cases) if fraction else Estimate(0.0)
        else:
            removed, cases = scaled(fraction, fixed_cases) if fraction else Estimate(0.0), Estimate(fixed_cases)
        return {COUNTS[measure]: removed, "total_cases": cases}


def extremes(slopes: Slopes, z: float, *, together: bool = False) -> list[Point]:
    """Where a total with these slopes is least and greatest."""
    if not slopes:
        return []
    upward = (corner if together else steepest)([0.0 if isnan(slope) else slope for slope in slopes.values()], z)
    # A source of no weight stays at its estimate: some limits have no formula so near it.
    return [
        {source: sign * step * (abs(step) > 1e-9) for source, step in zip(slopes, upward, strict=True)}
        for sign in (-1, 1)
    ]


def as_result(study: Study, measures: dict[str, Estimate]) -> Result:
    if (paf := measures["paf"]).value < 0:
        value, upper, lower = map(prevented_from_attributable, (paf.value, *paf.span))
        measures["pfp"] = between(value, [lower, upper] if paf.limits else [], paf.method)
    notes = tuple(total_notes(study))
    return Result(mode=study.kind, confidence=study.confidence or 95.0, notes=notes, **measures)  # type: ignore[arg-type]


def between(value: float, ends: list[float], method: str | None) -> Estimate:
    if not ends:
        return Estimate(value + 0.0)
    return Estimate(value + 0.0, min(value, *ends) + 0.0, max(value, *ends) + 0.0, method)


def scaled(estimate: Estimate, factor: float) -> Estimate:
    scale = partial(product, factor)
    return between(scale(estimate.value), list(map(scale, estimate.limits or ())), estimate.method)
