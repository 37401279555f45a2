"""What a total assumes."""

from collections.abc import Iterator

from . import notes
from .results import Note
from .study import Study
from .study_cells import Cell


def total_notes(study: Study) -> Iterator[Note]:
    cells, tally = study.cells.values(), study.tally
    if study.kind == "factors" or any(len(cell.factors) > 1 for cell in cells):
        yield Note(
            "independent_factors",
            "PAFs do not add, because one case can be avoided in more than one way. This total assumes that the "
            "factors occur independently and that their effects multiply.",
        )
    if any(factor.weight < 1 for cell in cells for factor in cell.factors.values()):
        yield Note("communality_weights", "Each PAF is weighted by 1 − communality, to allow for overlap.")
    if study.kind == "groups" or tally.cells > 1:
        yield Note("separate_groups", "This total assumes that no case is in more than one group or outcome.")
    if bare := [cell for cell in cells if not cell.factors]:
        yield _without_ratio(bare, {cell.labels["outcome"] for cell in cells if cell.factors})
    if "pif" in study.measures and tally.with_target < tally.parts:
        yield Note("target_missing", "Rows with no target are taken to stay as they are.")
    if any(cell.cancelling for cell in cells):
        message = "Where harmful and protective factors nearly cancel, the weighted PAFs go by log(1 − PAF)."
        yield Note("weights_by_log", message)
    if study.confidence is None:
        return
    if study.together:
        message = "All limits were moved at once, as was asked. That makes the interval wider than it need be."
        yield Note("limits_together", message)
    elif study.kind == "groups":
        message = (
            "Groups often share one ratio, so their limits move together. If their estimates are independent, "
            "the interval is wider than it need be, and a burden study gives a narrower one."
        )
        yield Note("limits_together", message)
    elif tally.has_levels:
        message = "A factor’s levels share a reference group, so their limits move together. That is conservative."
        yield Note("limits_together", message)
    if study.exact:
        yield notes.taken_as_exact([f"the {notes.listing(sorted(study.exact))} that have no limits"])


def _without_ratio(cells: list[Cell], with_ratio: set[str]) -> Note:
    def name(cell: Cell) -> str:
        outcome = cell.labels["outcome"]
        return outcome if outcome not in with_ratio else " / ".join(filter(None, reversed([*cell.labels.values()])))

    names = [f"“{each}”" for each in dict.fromkeys(map(name, cells))]
    shown = notes.some(names, 8)
    return Note("outcome_without_ratio", f"No ratio applies to {shown}. Those cases count, but none is attributed.")
