"""Rows of results gathered into cells, and checked against each other."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from .checks import Checks, InputError, Problem
from .results import Estimate, Result
from .study_cells import PAF_BESIDE, Cell, Factor, Fraction, Part, Ties, lines_of, sentence_case
from .uncertainty import quantile, trace

Kind = Literal["factors", "groups", "burden"]
_NEEDS_CASES = "The total needs this row’s cases. Give its total cases, or its population and baseline risk."


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyRow:
    """One level of one risk factor, for one outcome in one group. `groups` is such as {"sex": "women"}.

    An outcome with no ratio has `total_cases` and no `result`. `where` names the row in messages.
    """

    result: Result | None = None
    exposure: str = ""
    level: str = ""
    outcome: str = ""
    groups: Mapping[str, str] = field(default_factory=dict)
    communality: float | None = None
    total_cases: float | None = None
    where: str = ""


@dataclass
class Tally:
    """How much a study has had, since it does not keep every cell. `parts` are the rows with a ratio."""

    rows: int = 0
    cells: int = 0
    factors: int = 0
    parts: int = 0
    adjusted: int = 0
    with_target: int = 0

    @property
    def has_levels(self) -> bool:
        return self.parts > self.factors


class Study:
    """Add every row, and then `close`. `together` moves all of the total's limits at once."""

    def __init__(self, kind: Kind, *, together: bool = False) -> None:
        self.kind, self.together = kind, together
        self.cells: dict[frozenset[tuple[str, str]], Cell] = {}
        self.measures = ["paf"]
        self.confidence: float | None = None
        self.tally = Tally()
        self._has_cases = False
        self._only_cuts = True
        # The kinds of input that have no limits.
        self.exact: set[str] = set()
        # Each source of error has one number, however many rows use it.
        self._sources: dict[Hashable, int] = {}

    def add(self, row: StudyRow) -> tuple[Cell, Factor | None]:
        """Raises InputError if this row cannot be part of the total."""
        tally = self.tally
        tally.rows += 1
        where = row.where or f"row {tally.rows}"
        if row.communality is not None or row.total_cases is not None:
            Checks({"communality": row.communality, "total_cases": row.total_cases}).finish()
        part = row.result and self._part(row, row.result, where)
        labels = {**row.groups, "outcome": row.outcome}
        if not (cell := self.cells.get(key := frozenset(labels.items()))):
            cell = self.cells[key] = Cell(tally.cells, labels)
            tally.cells += 1
        if row.total_cases is not None:
            cell.counts.append((float(row.total_cases), where))
        elif not part:
            raise InputError(Problem("total_cases", "A row with no ratio needs its total cases."))
        if not part:
            return cell, None
        if not (factor := cell.factors.get(row.exposure)):
            factor = cell.factors[row.exposure] = Factor(row.exposure)
            tally.factors += 1
        if (earlier := factor.parts.setdefault(row.level, part)) is not part:
            message = (
                f"This row has the same labels as {earlier.where}, so it would be counted twice. Remove one, or say "
                "which column tells them apart: one of risk factors, levels, outcomes or groups."
            )
            raise InputError(Problem("combine", message))
        tally.parts += 1
        tally.adjusted += part.excess is not None
        tally.with_target += "pif" in part.fractions
        return cell, factor

    def add_alone(self, row: StudyRow) -> Cell | None:
        """For a row that is all of its cell. The cell is handed back ready, unless `close` has a fault to report."""
        shared = len(self._sources)
        cell, factor = self.add(row)
        if not factor or cell.settle_cases(worked_out_too=True) or cell.cases is None:
            return None
        for measure in self.measures:
            cell.prepare(measure, Ties(), self.z)
        if -inf in factor.values.values():
            return None
        self._has_cases |= cell.cases > 0
        while len(self._sources) > shared:  # Or they would grow with the list.
            self._sources.popitem()
        return self.cells.popitem()[1]

    def close(self) -> None:
        """Raises InputError if the rows contradict each other."""
        factors = [factor for cell in self.cells.values() for factor in cell.factors.values()]
        if not self.tally.factors:
            raise InputError(Problem("combine", "There are no rows to combine."))
        if problems := [problem for factor in factors for problem in factor.problems()] or list(self._settle_cases()):
            raise InputError(*dict.fromkeys(problems))
        for measure in self.measures:
            ties, lowering = Ties(), self._lowering(measure)
            for factor in (each for each in factors if len(each.parts) > 1):
                factor.tie_levels(ties, lowering)
            for cell in self.cells.values():
                cell.prepare(measure, ties, self.z)
        if unbounded := [each for each in factors if -inf in each.values.values()]:
            parts = list(unbounded[0].parts.values())
            raise InputError(Problem("prevalence", f"These figures leave no cases at all: {lines_of(parts)}."))
        for cell in self.cells.values():
            cell.share_out()

    @property
    def is_plain_list(self) -> bool:
        """Then each group goes to its own limits, whatever the other rows say."""
        return self.kind == "groups" and not self.together

    @property
    def z(self) -> float:
        return quantile(self.confidence or 95.0)

    def _lowering(self, measure: str) -> set[int]:
        """The levels' ratios whose rise lowers the total, as that of former smokers does when people quit."""
        slopes: dict[int, float] = defaultdict(float)
        for cell in self.cells.values() if measure == "pif" and not self._only_cuts else ():
            for factor in (each for each in cell.factors.values() if len(each.parts) > 1):
                for source in {each for part in factor.parts.values() for each in part.ratio_sources.values()}:
                    slopes[source] += (cell.cases or 1.0) * factor.rise(measure, source, self.z)
        return {source for source, slope in slopes.items() if slope < 0}

    def _number(self, *identity: Hashable) -> int:
        return self._sources.setdefault(identity, len(self._sources))

    def _settle_cases(self) -> Iterator[Problem]:
        cells = self.cells.values()
        for cell in cells:
            if problem := cell.settle_cases(worked_out_too=self.kind != "factors"):
                yield problem
            elif cell.cases is None and (self.tally.cells > 1 or self.kind == "groups"):
                yield Problem("total_cases", f"{sentence_case(cell.parts[0].where)}: {_NEEDS_CASES}")
        if not self._has_cases and all(cell.cases == 0 for cell in cells) and self.kind != "factors":
            yield Problem("total_cases", "The groups have no cases between them, so there is no fraction.")

    def _part(self, row: StudyRow, result: Result, where: str) -> Part:
        if result.paf is None:
            raise InputError(Problem("prevalence", "The total needs this row’s PAF. Give its prevalence."))
        if result.paf.value == -inf:
            raise InputError(Problem("prevalence", "This row has no cases, so its PAF cannot be part of a total."))
        estimates = {"paf": result.paf, **({"pif": result.pif} if result.pif else {})}
        if any(estimate.limits for estimate in estimates.values()):
            if self.confidence not in (None, result.confidence):
                raise InputError(Problem("confidence", "The total needs the same confidence level in every row."))
            self.confidence = result.confidence
        if result.pif:
            self.measures = ["paf", "pif"]
            self._only_cuts &= "prevalence_reduction" in result.inputs
        inputs, share = result.inputs, result.basis.share
        is_reference = result.paf.span == (0, 0) and result.rr is not None and result.rr.span == (1, 1)
        if not is_reference:
            if not (result.rr or result.paf).limits:
                self.exact.add("ratios")
            if not (share and share.limits) and "case_prevalence_n" not in inputs:
                self.exact.add("exposure figures")
        ratio_sources: dict[str | None, int] = {}
        shares = {name: inputs[name] for name in ("prevalence", "case_prevalence") if name in inputs}
        if not is_reference and "prevalence" in inputs:
            shares["target_prevalence"] = inputs.get("target_prevalence", inputs["prevalence"])
        fractions = {name: self._traced(each, row, share, ratio_sources) for name, each in estimates.items()}
        fractions[PAF_BESIDE["pif"]] = Fraction(result.paf, fractions["paf"].surface, fractions["paf"].sources)
        return Part(
            where=where,
            fractions=fractions,
            cases=result.total_cases.value if result.total_cases else None,
            cases_observed="total_cases" in inputs or "overall_risk" in inputs,
            communality=row.communality,
            excess=_excess(result),
            shares=shares,
            not_a_level=None if is_reference else _why_not_a_level(result),
            ratio_sources=ratio_sources,
        )

    def _traced(
        self, estimate: Estimate, row: StudyRow, share: Estimate | None, ratio_sources: dict[str | None, int]
    ) -> Fraction:
        """A prevalence is one source across outcomes. Anything else is one source across groups."""
        z = self.z
        numbers: list[int] = []
        surface, sources = trace(estimate, z)
        for source in sources:
            figures = (source.at(-z), source.value, source.at(z))
            if share and figures == (share.lower, share.value, share.upper):
                number = self._number("share", row.exposure, row.level, *figures)
            else:
                number = self._number("effect", row.exposure, row.outcome, source.method, *figures)
                ratio_sources.setdefault(source.method, number)
            # Two of a row's own sources are never one, however alike they are.
            numbers.append(self._number(number, len(numbers)) if number in numbers else number)
        return Fraction(estimate, surface, tuple(numbers))


def _excess(result: Result) -> float | None:
    basis = result.basis
    if "case_prevalence" in result.inputs:
        return 0.0
    if basis.formula == "miettinen" and basis.share and basis.case_share is not None and basis.case_share < 1:
        return (basis.case_share - basis.share.value) / (1 - basis.case_share)
    return None


def _why_not_a_level(result: Result) -> str | None:
    inputs = result.inputs
    if "prevalence" not in inputs and "case_prevalence" not in inputs:
        return "the level needs its prevalence in the whole population"
    if "overall_risk" in inputs and "rr" not in inputs:
        return "the ratio needs the risk in the unexposed, not the overall risk"
    if result.basis.formula == "miettinen" and inputs.get("target_prevalence", 0) > inputs.get("prevalence", 1):
        return "the target is above the prevalence, which an adjusted ratio allows only for a factor with one level"
    return None
