"""What a total is made of. Levels make a factor, and factors make a cell: one outcome in one group."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import fsum, inf, isclose, isfinite, isinf, isnan, log1p, prod

from .checks import MOST_ROWS, Problem
from .formulas import product
from .results import Estimate
from .rows import MOST_SHARE, ROUNDING
from .uncertainty import Surface

# By source of error, its quantile. A source that is absent is at its estimate.
Point = Mapping[int, float]
Slopes = dict[int, float]
# A PIF ties the levels' ratios in its own way, so it keeps a copy of the PAF that moves as it does.
PAF_BESIDE = {"paf": "paf", "pif": "paf beside pif"}
# Harm and protection nearly cancel if the PAFs' sum is less than this part of the sum of their sizes.
_CANCELLING = 0.25


class Ties:
    """Sources of error that move as one. The lowest number among them stands for them all."""

    def __init__(self) -> None:
        self._tied: dict[int, int] = {}

    def tie(self, first: int, second: int) -> None:
        low, high = sorted((self.leader(first), self.leader(second)))
        if low != high:
            self._tied[high] = low

    def leader(self, number: int) -> int:
        while number in self._tied:
            number = self._tied[number]
        return number


@dataclass(slots=True)
class Fraction:
    """A row's PAF or PIF, as a function of its sources."""

    estimate: Estimate
    surface: Surface
    sources: tuple[int, ...]

    def at(self, point: Point) -> float:
        if len(self.sources) == 1:  # The usual case, and most of a large study's time.
            z = point.get(self.sources[0])
            return self.surface(z) if z else self.estimate.value
        quantiles = [point.get(source, 0.0) for source in self.sources]
        return self.surface(*quantiles) if any(quantiles) else self.estimate.value


NOTHING = Fraction(Estimate(0.0), float, ())


@dataclass(slots=True)
class Part:
    """One row. The fields after `fractions` matter only if its factor has other levels.

    `excess` is what the level adds to the population's incidence, as a multiple of the unexposed's. It is None where
    the PAF tells it, as with Levin's formula, and 0 where the PAF is already a share of all cases.
    """

    where: str
    fractions: dict[str, Fraction]
    cases: float | None
    cases_observed: bool
    communality: float | None
    excess: float | None
    shares: dict[str, float]
    not_a_level: str | None
    ratio_sources: dict[str | None, int]

    def incidence(self, paf: float) -> float:
        return 1 + self.excess if self.excess is not None else 1 / (1 - paf) if paf < 1 else inf


@dataclass(slots=True, eq=False)
class Factor:
    """One risk factor in one cell, by level."""

    name: str
    parts: dict[str, Part] = field(default_factory=dict)
    weight: float = 1.0
    # Turns its PAF into its weighted PAF.
    scale: float = 1.0
    values: dict[str, float] = field(default_factory=dict)
    slopes: dict[str, Slopes] = field(default_factory=dict)

    def by_level(self, measure: str, point: Point) -> list[float]:
        """Each level's part of the factor's PAF or PIF."""
        parts = self.parts.values()
        own = [part.fractions.get(measure, NOTHING).at(point) for part in parts]
        if len(own) == 1:
            return own
        pafs = own if measure != "pif" else [part.fractions[PAF_BESIDE[measure]].at(point) for part in parts]
        incidences = list(map(Part.incidence, parts, pafs))
        if unbounded := incidences.count(inf):
            return [value / unbounded if size == inf else 0.0 for value, size in zip(own, incidences, strict=True)]
        whole = sum(incidences) - len(own) + 1
        return [value * size / whole if whole > 0 < size else -inf for value, size in zip(own, incidences, strict=True)]

    def at(self, measure: str, point: Point) -> float:
        """The sum of `by_level`, without its lists where all is finite."""
        removed, whole, beside = 0.0, 1.0, PAF_BESIDE.get(measure, measure)
        for part in self.parts.values():
            value = part.fractions.get(measure, NOTHING).at(point)
            if len(self.parts) == 1:
                return value
            size = part.incidence(value if measure == beside else part.fractions[beside].at(point))
            removed += value * size
            whole += size - 1
        return removed / whole if whole > 0 and isfinite(removed) else sum(self.by_level(measure, point))

    def own(self, measure: str) -> Estimate | None:
        """The total of a single row is that row's figure, whose limits are exact and not just to first order."""
        [part, *others] = self.parts.values()
        return None if others or measure not in part.fractions else part.fractions[measure].estimate

    def problems(self) -> Iterator[Problem]:
        parts = list(self.parts.values())
        if len(parts) == 1:
            return
        levels = f"The levels of {f'“{self.name}”' if self.name else 'the risk factor'} ({lines_of(parts)})"
        if len(parts) > MOST_ROWS:
            yield Problem("level", f"{levels} number {len(parts):,}. Give at most {MOST_ROWS}.")
        if "" in self.parts:
            yield Problem("level", f"{levels} each need a name, and {self.parts[''].where} has none.")
        if odd := next((part for part in parts if part.not_a_level), None):
            yield Problem("level", f"{levels} cannot be put together. On {odd.where}, {odd.not_a_level}.")
        active = [part for part in parts if part.fractions["paf"].estimate.span != (0, 0)]
        if len({"case_prevalence" in part.shares for part in active}) > 1:
            yield Problem("case_prevalence", f"{levels} need the share of cases exposed in every row, or in none.")
        for name in ("prevalence", "case_prevalence", "target_prevalence"):
            if (total := fsum(part.shares.get(name, 0.0) for part in parts)) > MOST_SHARE + ROUNDING:
                noun = "targets" if name == "target_prevalence" else "shares"
                yield Problem(name, f"{levels} have {noun} that add up to {total * 100:.4g}%. Levels cannot overlap.")
                break
        if len({part.communality for part in parts} - {None}) > 1:
            yield Problem("communality", f"{levels} have different communalities. Give the factor just one.")

    def rise(self, measure: str, source: int, z: float) -> float:
        """A slope that spans the whole interval, so that it is not lost at a kink."""
        rise = self.at(measure, {source: z}) - self.at(measure, {source: -z})
        return 0.0 if isnan(rise) else rise

    def tie_levels(self, ties: Ties, lowering: set[int]) -> None:
        """Levels share a reference group, so their ratios' limits move together.

        Where some ratios raise a fraction and others lower it, that would cancel their errors. Those stay apart.
        """
        first: dict[tuple[str | None, bool], int] = {}
        for part in self.parts.values():
            for method, source in part.ratio_sources.items():
                ties.tie(first.setdefault((method, source in lowering), source), source)

    def prepare(self, measure: str, ties: Ties, z: float) -> None:
        parts = self.parts.values()
        self.weight = 1 - max(part.communality or 0.0 for part in parts)
        used: set[int] = set()
        if any(measure in part.fractions for part in parts):
            for part in parts:
                for name in (measure,) if measure == "paf" else (measure, PAF_BESIDE[measure]):
                    if own := part.fractions.get(name):
                        own.sources = tuple(map(ties.leader, own.sources))
                        used.update(own.sources)
        self.values[measure] = self.at(measure, {})
        self.slopes[measure] = {source: self.rise(measure, source, z) for source in used}


@dataclass(slots=True, eq=False)
class Cell:
    """`place` is its order in the study. `counts` are the cases that rows with no ratio gave."""

    place: int
    labels: Mapping[str, str]
    factors: dict[str, Factor] = field(default_factory=dict)
    counts: list[tuple[float, str]] = field(default_factory=list)
    cases: float | None = None
    # Cases worked out from a population rise and fall with the ratio; observed ones do not.
    cases_move: bool = False
    values: dict[str, float] = field(default_factory=dict)
    slopes: dict[str, Slopes] = field(default_factory=dict)
    cancelling: bool = False

    @property
    def parts(self) -> list[Part]:
        return [part for factor in self.factors.values() for part in factor.parts.values()]

    def at(self, measure: str, point: Point) -> float:
        return joint([product(each.weight, each.at(measure, point)) for each in self.factors.values()])

    def cases_at(self, paf: float) -> float:
        """With the cell's only factor at this PAF."""
        [factor] = self.factors.values()
        assert self.cases is not None
        return self.cases * (1 - factor.values["paf"]) / (1 - paf) if -inf < paf < 1 else self.cases

    def settle_cases(self, worked_out_too: bool) -> Problem | None:
        parts = [(part.cases, part) for part in self.parts if part.cases is not None]
        counts = self.counts + [(cases, part.where) for cases, part in parts if part.cases_observed]
        noun, advice = "different numbers of cases", "Give the outcome’s total in each, or say what sets them apart"
        if not counts and worked_out_too:
            counts = [(cases, part.where) for cases, part in parts]
            noun, advice = "populations and risks that imply different numbers of cases", "Give the total cases"
            pafs = [part.fractions["paf"].estimate.value for _, part in parts]
            self.cases_move = len(self.factors) == 1 and bool(pafs) and max(pafs) < 1
            if self.cases_move and len(self.parts) > 1:  # Each level's row left out the cases that the others add.
                rest = 1 - next(iter(self.factors.values())).at("paf", {})
                counts = [(cases * (1 - paf) / rest, at) for (cases, at), paf in zip(counts, pafs, strict=True)]
        if not counts:
            return None
        self.cases, first = counts[0]
        for cases, where in counts:
            if not isclose(cases, self.cases):
                message = f"{sentence_case(first)} and {where} are taken as one outcome in one group, but have {noun}"
                return Problem("total_cases", f"{message}: {self.cases:,.10g} and {cases:,.10g}. {advice}.")
        return None

    def prepare(self, measure: str, ties: Ties, z: float) -> None:
        factors = list(self.factors.values())
        for factor in factors:
            factor.prepare(measure, ties, z)
        left = [1 - factor.weight * factor.values[measure] for factor in factors]
        self.values[measure] = joint([factor.weight * factor.values[measure] for factor in factors])
        nonzero, zeros = prod(filter(None, left)), left.count(0)
        slopes = self.slopes[measure] = {}
        for factor, own in zip(factors, left, strict=True):
            others = 0.0 if zeros > (own == 0) else nonzero / (own or 1)
            for source, slope in factor.slopes[measure].items():
                slopes[source] = product(factor.weight * others, slope)

    def share_out(self) -> None:
        """The joint PAF goes to the factors in proportion to their own.

        Where harm and protection nearly cancel, such parts grow without bound. Then it goes by log(1 − PAF).
        """
        factors = [factor for factor in self.factors.values() if factor.values["paf"]]
        parts, whole = [factor.values["paf"] for factor in factors], self.values["paf"]
        self.cancelling = abs(fsum(parts)) < _CANCELLING * fsum(map(abs, parts)) or fsum(parts) * whole < 0
        if self.cancelling:
            parts = [-log1p(-min(each.weight * each.values["paf"], 1 - 1e-16)) for each in factors]
        rate = whole / fsum(parts) if fsum(parts) else 1.0
        for factor in self.factors.values():
            factor.scale = rate
        for factor, part in zip(factors, parts, strict=True):
            factor.scale = rate * (part / factor.values["paf"])


def joint(fractions: list[float]) -> float:
    """1 − Π(1 − fraction), arranged so that tiny fractions keep their digits."""
    if 1 in fractions:
        return 1.0
    total = 0.0
    for fraction in fractions:
        if isinf(total := total + product(fraction, 1 - total)):
            break
    return total


def lines_of(parts: list[Part]) -> str:
    return "; ".join(part.where for part in parts[:4]) + ("; and more" if len(parts) > 4 else "")


def sentence_case(where: str) -> str:
    """A table's name keeps its own spelling."""
    return where.capitalize() if where.startswith(("line ", "row ")) else where
