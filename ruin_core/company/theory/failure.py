"""The chance of ruin or of a breach, and the capital that limits it, each refined until its error is small."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.chain import (
    Curve,
    Year,
    capital_ranges,
    failure_curve,
    is_gentle,
    points_for_laws,
    refinements,
    with_worse_laws,
)
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.means import year_income
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL
from ruin_core.company.theory.quantiles import loss_quantile
from ruin_core.company.theory.tabulation import UNSEEN_ERROR
from ruin_core.company.theory.years import Course
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Estimate, computed, computed_number
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

METHOD = "each year's loss by FFT, averaged over the cost shock; the years as a Markov chain in capital and that shock"
CHANCE_ACCURACY, SMALLEST_ACCURATE_CHANCE, CAPITAL_ACCURACY = 3e-3, 1e-5, 1e-3

_AIM = 1 / 3  # of the promised accuracy
_LEAST_ERROR_A_YEAR = 1.5 * NEGLIGIBLE_TAIL
_NEIGHBOURS = np.array([0, -0.25, 0.25, -0.5, 0.5, -1, 1, -2, 2, -4, 4])  # in steps
_SAFETY = 3.0  # At an atom or a kink, the error depends on where it falls between two steps.
_STEPS_A_STAIR = 8
_TIE = 1e-9  # of a unit
_WIDENING = 4.0
_MOST_WIDENINGS = 40
_FAR, _STEPS_A_SPREAD = 0.5, 8  # of a target; and from a rare bad year to a rare good one
_RARE = 0.01
_ROOM = 1.25
_SHORTEST_REACH = 3.0  # times the way from a rare good year to a rare bad one
_SEARCH_POINTS, _SEARCH_ROUNDS = 513, 4
_RUNGS = np.geomspace(1e-10, 1, 160)  # of the reach: a capital's error is rounded up to one of these
_LADDER = np.concatenate([-_RUNGS[::-1], [0.0], _RUNGS])
_CACHED_CHAINS, _CACHED_CAPITALS = 32, 32  # enough for ruin and breach at both ends of each doubt


@dataclass(frozen=True)
class _Solution:
    """Halving the points shows the chain's error, and the `worse` laws show their own beside the `usual` ones."""

    fine: Curve
    coarse: Curve
    usual: Curve
    worse: Curve
    years: Sequence[Year]

    def value(self, capitals: Floats) -> Floats:
        return self.fine(self._mid_stair(capitals))

    def with_errors(self, capitals: Floats) -> tuple[Floats, Floats, Floats]:
        """The value; the error that more points would lessen; and the rest."""
        capitals = self._mid_stair(capitals)
        # On an atom both grids may give the same wrong value, but they differ beside it.
        nearby = np.maximum(capitals + self.coarse.smoother.step * _NEIGHBOURS[:, None], 0)
        fine, coarse = self.fine(nearby), self.coarse(nearby)
        gaps = np.abs(fine - coarse)
        if self.usual is not self.coarse and not is_gentle(self.years):  # Two grids may agree by chance.
            gaps = np.maximum(gaps, np.abs(coarse - self.usual(nearby)) / 2)
        from_chain = _SAFETY * gaps.max(axis=0) + self._unseen_stairs(capitals)
        usual = coarse[0] if self.usual is self.coarse else self.usual(capitals)
        least = UNSEEN_ERROR * np.abs(usual) + _LEAST_ERROR_A_YEAR * len(self.years)
        return fine[0], from_chain, np.abs(self.worse(capitals) - usual) + least

    @cached_property
    def _unit(self) -> float:
        """The widest unit of which a year's loss is always a multiple, or 0."""
        return max(year.change.loss.unit * year.change.price_level for year in self.years)

    @cached_property
    def _on_lattice(self) -> bool:
        """Whether capital moves only in whole units, so that the chance is constant from one multiple to the next."""
        return self._unit > 0 and all(
            year.change.loss.unit == self._unit
            and year.change.retained == year.change.price_level == 1
            and _is_multiple(year.change.income, self._unit)
            and _is_multiple(year.change.raised, self._unit)
            and _is_multiple(year.floor, self._unit)
            and math.isinf(year.ceiling)
            for year in self.years
        )

    def _mid_stair(self, capitals: Floats) -> Floats:
        """Capitals of the same chance, clear of the ties that a grid would split."""
        return (np.floor(capitals / self._unit + _TIE) + 0.5) * self._unit if self._on_lattice else capitals

    def _unseen_stairs(self, capitals: Floats) -> Floats | float:
        if self._unit == 0 or len(self.years) == 1 or self.coarse.smoother.step * _STEPS_A_STAIR < self._unit:
            return 0.0
        below, here, above = (self.fine(np.maximum(capitals + side * self._unit, 0)) for side in (-1, 0, 1))
        return np.abs(below - 2 * here + above) / 4 if self._on_lattice else np.abs(below - above) / 2

    def least_capital(self, target: float, reach: float) -> tuple[float, float, float]:
        """Where the chance comes within the target; and the ends of the stretch in which it may, given its error."""
        value = _first_within(self.value, target, reach)
        capitals = np.clip(min(value, reach) + reach * _LADDER, 0, reach)
        chances, from_chain, from_laws = self.with_errors(capitals)
        excess, error = chances - target, from_chain + from_laws
        low, doubtful = capitals[excess > error].max(initial=0.0), capitals[excess > -error].max(initial=-math.inf)
        return value, float(low), float(capitals[capitals > doubtful].min(initial=math.inf))


@dataclass(frozen=True)
class _Chain:
    """For capitals up to `reach`. It keeps its curves, since one solution's fine grid is the next one's coarse."""

    years: Sequence[Year]
    reach: float
    curves: dict[tuple[int, bool], Curve] = field(default_factory=dict)

    def solved(self, points: int) -> _Solution:
        few = points_for_laws(self.years, points)
        fine, coarse, usual = map(self.curve, (points, points // 2, few))
        return _Solution(fine, coarse, usual, self.curve(few, is_worse=True), self.years)

    def curve(self, points: int, is_worse: bool = False) -> Curve:
        if (points, is_worse) not in self.curves:
            years = with_worse_laws(self.years) if is_worse else self.years
            self.curves[points, is_worse] = failure_curve(years, self.reach, points)
        return self.curves[points, is_worse]


def failure_chance(course: Course, capitals: Floats) -> Estimate[Floats]:
    """Each value depends on its own capital alone, so a curve passes exactly through the figure asked for singly."""
    reaches = shared_reach(course, capitals)
    value, error = np.zeros(capitals.size), np.zeros(capitals.size)
    for reach in set(reaches.tolist()):
        sharing = reaches == reach
        value[sharing], error[sharing] = _refined(course, capitals[sharing], reach)
    reached = float((error / np.maximum(value, SMALLEST_ACCURATE_CHANCE)).max())
    method = METHOD + _shortfall(reached, CHANCE_ACCURACY)
    if value.min() < SMALLEST_ACCURATE_CHANCE:
        method += "; a chance below 1 in 100,000 is known only to its error"
    return computed(capitals, value, error, method, most=1.0)


def shared_reach(course: Course, capitals: Floats) -> Floats:
    """Reaches double, so that many capitals, and the search for one, share a solve."""
    first = course.first_change()
    least = _with_room(0.0, first)
    wanted = least + _ROOM * capitals
    if first.loss.smooth:  # A shorter reach would only make steps that are finer than the law needs.
        least = max(least, _SHORTEST_REACH * first.price_level * (first.loss.isf(_RARE) - first.loss.isf(1 - _RARE)))
    return floats(least * 2 ** np.ceil(np.log2(np.maximum(wanted / least, 1)))) if least > 0 else wanted


@cache_by_law(_CACHED_CHAINS)
def _chain(owner: Law, course: Course, reach: float) -> _Chain:
    return _Chain(course.years(reach), reach)


def _refined(course: Course, capitals: Floats, reach: float) -> tuple[Floats, Floats]:
    value, error = np.zeros(capitals.size), np.full(capitals.size, np.inf)
    open_, chain = np.arange(capitals.size), _chain(course.owner, course, reach)
    for points in refinements(chain.years):
        value[open_], from_chain, from_laws = chain.solved(points).with_errors(capitals[open_])
        error[open_] = from_chain + from_laws
        aim = _AIM * CHANCE_ACCURACY * np.maximum(value[open_], SMALLEST_ACCURATE_CHANCE)
        open_ = open_[(error[open_] > aim) & (from_chain > from_laws / 2)]
        if open_.size == 0:
            break
    return value, error


def is_far_within(course: Course, capital: float, target: float) -> bool:
    """Whether the coarsest grid is enough to tell. With gentle laws and short steps it errs by far less than `_FAR`."""
    chain = _chain(course.owner, course, shared_reach(course, floats([capital])).item())
    points, first = refinements(chain.years)[0] // 2, chain.years[0].change
    step = max(high - low for low, high in capital_ranges(chain.years, chain.reach)) / points
    is_fine = is_gentle(chain.years) and _STEPS_A_SPREAD * step < first.quantile(1 - _RARE) - first.quantile(_RARE)
    return is_fine and bool(chain.curve(points)(capital) < _FAR * target)


def least_capital(course: Course, target: float) -> Estimate[float]:
    """The least capital that holds the chance of failure to `target`."""
    is_quantile = len(course.terms) == 1 and not course.floors[0]
    value, error = _over_one_year(course, target) if is_quantile else _over_years(course.owner, course, target)
    shortfall = _shortfall(error / max(value, error), CAPITAL_ACCURACY) if error else ""
    return computed_number(value, error, METHOD + shortfall, at=target)


def _over_one_year(course: Course, target: float) -> tuple[float, float]:
    """A quantile of the year's loss, which needs no chain."""
    [year] = course.terms
    (loss, loss_error), income = loss_quantile(Exposure.of(year), target), year_income(year)
    result, error = income.value - loss, loss_error + income.error
    shortage = -year.capital - (result * course.retained if result > 0 else result)
    return max(shortage, 0.0), max(error + min(shortage, 0.0), 0.0)


@cache_by_law(_CACHED_CAPITALS)
def _over_years(owner: Law, course: Course, target: float) -> tuple[float, float]:
    chain = _chain(owner, course, _enough_capital(course, target))
    for points in refinements(chain.years):
        solution = chain.solved(points)
        value, low, high = solution.least_capital(target, chain.reach)
        error = max(high - value, value - low)
        if math.isfinite(high):
            if error <= _AIM * CAPITAL_ACCURACY * value:
                break
            _, from_chain, from_laws = solution.with_errors(np.array([value]))
            if from_chain[0] <= from_laws[0] / 2:
                break
            nearer = _with_room(high, chain.years[0].change)
            if _ROOM * nearer < chain.reach:  # Or its curves are worth more.
                chain = _chain(owner, course, nearer)
    if not math.isfinite(high):
        raise NoAnswer(
            "Over a wide range of capital the chance of ruin is too near the limit to tell which side it is on. "
            "Choose a slightly different limit."
        )
    return value, error


def _enough_capital(course: Course, target: float) -> float:
    """A capital at which the chance is within the target by more than its error, if there is any."""
    near = course.first_change()
    # The years' bad luck adds up about as the root of their number, and a ceiling or a profit takes some of it back.
    worse = near.quantile(0.5) - near.quantile(target)
    wanted = max(course.floors) + math.sqrt(len(course.terms)) * worse - min(near.quantile(0.5), 0.0)
    reach = float(shared_reach(course, floats([max(wanted, 0.0)]))[0])
    for _ in range(_MOST_WIDENINGS):
        chain, top = _chain(course.owner, course, reach), np.array([reach])
        solution = chain.solved(refinements(chain.years)[0])
        first, ceiling = solution.years[0].change, solution.years[0].ceiling
        if np.sum(solution.with_errors(top)) <= target:
            return reach
        if reach + first.best >= ceiling:
            far = solution.fine.far
            if far - abs(far - solution.coarse.far) > target:
                raise NothingSuffices(
                    "No capital is enough: all above the dividend ceiling is paid out after the first year, and from "
                    f"there the chance of failing is still {_percent(far)}. Raise the ceiling or shorten the horizon."
                )
            if reach + first.worst >= ceiling:
                break
        reach *= _WIDENING
    return reach


def _with_room(capital: float, change: Change) -> float:
    """A little more than the capital, and above 0."""
    spread = change.price_level * (change.loss.isf(_RARE) - float(change.loss.amounts[0]))
    return _ROOM * capital + spread / 16 + 2 * change.loss.unit


def _first_within(chance: Callable[[Floats], Floats], target: float, reach: float) -> float:
    """A capital seen to be within the target, a hair above one seen not to be; infinite if `reach` is not."""
    low, high = 0.0, reach
    for _ in range(_SEARCH_ROUNDS):
        capitals = np.linspace(low, high, _SEARCH_POINTS)
        outside = np.flatnonzero(chance(capitals) > target)
        if outside.size == 0:
            return low
        if outside[-1] == capitals.size - 1:
            return math.inf
        low, high = float(capitals[outside[-1]]), float(capitals[outside[-1] + 1])
    return high


def _is_multiple(amount: float, unit: float) -> bool:
    return abs(math.remainder(amount, unit)) <= _TIE * unit


def _shortfall(reached: float, promised: float) -> str:
    if reached <= promised:
        return ""
    return f"; accurate only to {_percent(reached)} of its value, not the usual {_percent(promised)}"


def _percent(share: float) -> str:
    return np.format_float_positional(100 * share, precision=2, fractional=False, trim="-") + "%"
