"""Totals over several results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from .checks import InputError, Problem
from .groups import Groups
from .results import Result
from .study import Kind, Study, StudyRow
from .sums import Subtotal
from .totals import Totals, totals_of


@dataclass(frozen=True)
class Burden:
    total: Result
    subtotals: list[Subtotal]


def _totals(kind: Kind, rows: Iterable[StudyRow], together: bool) -> Totals | Groups:
    study = Study(kind, together=together)
    for row in rows:
        study.add(row)
    study.close()
    return totals_of(study)


def combine_factors(
    *, results: Sequence[Result], communalities: Sequence[float | None] | None = None, together: bool = False
) -> Result:
    """The joint PAF and PIF of several risk factors: 1 − Π(1 − wᵢ·PAFᵢ), where wᵢ is 1 − the communality."""
    if len({result.inputs.get("total_cases") for result in results}) > 1:
        results = [replace(result, total_cases=None) for result in results]
    pairs = zip(results, communalities or [None] * len(results), strict=True)
    rows = (StudyRow(result=each, exposure=str(at), communality=overlap) for at, (each, overlap) in enumerate(pairs))
    return _totals("factors", rows, together).result()


def combine_groups(*, results: Iterable[Result], together: bool = False) -> Result:
    """The PAF and PIF of several regions or age groups taken together: Σ attributable cases / Σ total cases."""
    rows = (StudyRow(result=result, groups={"group": str(place)}) for place, result in enumerate(results))
    return _totals("groups", rows, together).result()


def combine_burden(*, rows: Sequence[StudyRow], by: Sequence[str] = (), together: bool = False) -> Burden:
    """Levels make a factor, factors multiply within one outcome in one group, and those cells add.

    `by` asks for subtotals by "exposure", "outcome" or a group's name. `together` moves all limits at once.

    >>> from calculator import from_relative_risk
    >>> lung = from_relative_risk(rr=5, prevalence=0.25, total_cases=600)
    >>> rows = [StudyRow(result=lung, exposure="smoking", outcome="lung"), StudyRow(outcome="brain", total_cases=400)]
    >>> combine_burden(rows=rows).total.paf.value
    0.3
    """
    known = ["exposure", "outcome", *dict.fromkeys(name for row in rows for name in row.groups)]
    if not set(by) <= set(known):
        raise InputError(Problem("by", f"Choose from: {', '.join(known)}."))
    totals = _totals("burden", rows, together)
    return Burden(totals.result(), totals.subtotals(by) if by else [])
