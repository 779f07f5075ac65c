"""The law of a year's loss: a window for its bulk, then ever wider ones for its tail, each refined in turn."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ruin_core.arrays import Floats, Ints, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.atoms import Atoms, loss_atoms, with_atoms
from ruin_core.company.theory.averaging import Amount
from ruin_core.company.theory.bulk import HIGHEST_COST_SCORE, LOWEST_COST_SCORE, bulk
from ruin_core.company.theory.discrete_losses import on_lattice
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL
from ruin_core.company.theory.transforms import YearTotals, loss_transforms
from ruin_core.company.theory.window import Window
from ruin_core.errors import NoAnswer
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

UNSEEN_ERROR = 1e-4  # relative: for what no comparison of grids shows, such as the damped wrap-around

_EVERYDAY = (1e-3, 0.025)  # chances whose quantiles get a table of their own, refined only near them
_CACHED_LAWS = 128
_CACHED_TOTALS = 512  # before a stop loss: one for each node of the cost shock and year, some 60 kB each
_TOLERANCE = 1e-4  # of the survival function plus the smallest chance
_SMALLEST_CHANCE = 1e-5
_INTERPOLATION_TOLERANCE = 5e-6
# At an atom, halving the steps changes the table by less than half of its true error.
_SAFETY = 2.5
_MOST_GAIN = 1 / 16  # that is counted on from doubling the nodes
_MARGIN = 1 / 8  # of a window, on each side of the bulk, for the ringing of a kink at its edge
_USED = 7 / 8  # of a window; at its top, rounding has grown with the tilt
_WIDENINGS = (8, 4, 2)
_NARROWING, _PAST = 16, 0.8  # for a quantile: of the window, at most; and of its chance, where the table may end
_MOST_WINDOWS = 24
_FEWEST_POINTS, _MOST_POINTS, _MOST_POINTS_GIVEN_COST = 1 << 10, 1 << 16, 1 << 13
_FEWER_POINTS, _BLURRED_STEP = (256, 384, 512), 0.42  # of the blur, which then leaves nothing at the highest frequency
_FAINT = 1e-4  # of a transform: the error of a frequency so weak is far below that of those before it
_MOST_POINTS_WITH_ANNUAL_TERMS = 1 << 13  # where each point is some ten times the work
_SAMPLES_A_STEP, _SAMPLES_FOR_A_QUANTILE, _MOST_SAMPLES = 16, 4, 1 << 18
_BULK_SPACING, _TAIL_SPACING = 0.5, 0.75  # of the cost shock's nodes, in standard deviations
_MOST_NODES, _MOST_NODES_WITH_BOTH_LAYERS = 2000, 220
_MOST_WORK = 1 << 22  # points × nodes × books, in one window
_STOP_LOSS_WORK = 3  # books
_POINTS_FOR_A_KINK, _HARMLESS_EXCESS, _LOWEST_TENTH = 1 << 13, 30, 0.9
_FIGURES_AT_ONCE = 1 << 16


class _Piece(NamedTuple):
    amounts: Floats
    survival: Floats
    doubt: Floats
    coarser: Floats


class _Mixed(NamedTuple):
    """Transforms averaged over the cost shock, and whether the window resolves those of the nodes."""

    rows: Numbers
    is_resolved: bool

    @property
    def is_ample(self) -> bool:
        """Whether it is faint all through the frequencies that half as many points would lack."""
        return self.is_resolved and bool(np.abs(self.rows[0, self.rows.shape[1] // 2 :]).max() < _FAINT)


class _Refined(NamedTuple):
    piece: _Piece
    atoms: Atoms
    window: Window
    settled: bool
    spacing: float
    is_resolved: bool


def loss_law(exposure: Exposure, up_to: float = math.inf) -> LossLaw:
    """Out to where the chance of more is negligible, or else to somewhere past the amount `up_to`.

    Cached. If a line's claims are observed data, the entry lives and dies with that law.
    """
    return _table(exposure.owner, exposure).law(up_to)[0]


def loss_quantiles(exposure: Exposure, *chances: float) -> tuple[Amount, ...]:
    """The losses that are passed with these chances."""
    return _quantiles(exposure.owner, exposure, chances)


@cache_by_law(_CACHED_LAWS)
def _quantiles(owner: Law, exposure: Exposure, chances: tuple[float, ...]) -> tuple[Amount, ...]:
    is_everyday = _EVERYDAY[0] <= min(chances) and max(chances) <= _EVERYDAY[1]
    law = _Table(exposure, chances).law(down_to=_PAST * min(chances))[0] if is_everyday else loss_law(exposure)
    better = replace(law, survival=law.survival - law.doubt)

    def quantile(chance: float) -> Amount:
        loss, unseen = law.isf(chance), UNSEEN_ERROR * chance + 2 * NEGLIGIBLE_TAIL
        return Amount(loss, max(law.worse.isf(chance - unseen) - loss, loss - better.isf(chance + unseen)))

    return tuple(map(quantile, chances))


@dataclass
class _Table:
    """A law that is worked out only as far as has been asked. What it gives does not depend on what was asked before.

    Attributes:
        chances: If there are any, it is accurate only at their quantiles.
        spacing: Of the cost shock's nodes at their widest, if all windows are to share them.
        parts, laws: By the window's number, and by the count of windows.
    """

    exposure: Exposure
    chances: tuple[float, ...] = ()
    spacing: float | None = None
    parts: dict[int, _Refined] = field(default_factory=dict)
    laws: dict[int, LossLaw] = field(default_factory=dict)

    def law(
        self, up_to: float = math.inf, down_to: float = NEGLIGIBLE_TAIL
    ) -> tuple[LossLaw, "_Tabulation", list[_Refined]]:
        """With what it was made from."""
        tabulation = _Tabulation(self.exposure, _MOST_POINTS, _TOLERANCE, self.chances, True, self.spacing, self.parts)
        parts = tabulation.parts(up_to, down_to)
        if len(parts) not in self.laws:
            self.laws[len(parts)] = on_lattice(_joined(parts), self.exposure).closed()
        return self.laws[len(parts)], tabulation, parts


@cache_by_law(_CACHED_LAWS)
def _table(owner: Law, exposure: Exposure) -> _Table:
    return _Table(exposure)


@dataclass
class _Tabulation:
    """Its pieces hold the chance of a larger loss that is on none of the atoms."""

    exposure: Exposure
    most_points: int
    tolerance: float
    chances: tuple[float, ...] = ()
    may_widen: bool = False
    spacing: float | None = None
    known: dict[int, _Refined] = field(default_factory=dict)

    def parts(self, up_to: float, down_to: float = NEGLIGIBLE_TAIL) -> list[_Refined]:
        parts: list[_Refined] = []
        for number in range(_MOST_WINDOWS):
            if number not in self.known:
                self.known[number] = self._tail(parts[-1]) if parts else self._bulk()
            parts.append(self.known[number])
            if _is_last(parts[-1], up_to, down_to):
                return parts
        raise NoAnswer("The year's loss ranges too widely to be computed. Give the largest claims a limit.")

    def _bulk(self) -> _Refined:
        low, high = bulk(self.exposure)
        if self.chances:  # Where a quantile needs fine steps, it needs them no further up than it lies.
            rough = replace(self, most_points=_FEWEST_POINTS)._covering(low, high)
            if rough.settled:
                return rough
            high = min(max(_joined([rough]).worse.isf(min(self.chances)), low + (high - low) / _NARROWING), high)
        return self._covering(low, high)

    def _covering(self, low: float, high: float) -> _Refined:
        span, margin = (high - low) / (_USED - 2 * _MARGIN), _MARGIN
        if self._is_blurred(high - low, _FEWEST_POINTS // 2):  # Nothing rings below the floor.
            span, margin = span * (1 - _MARGIN / _USED), 0.0
        if self.may_widen and (self.exposure.is_smooth or not self.has_stop_loss):  # A bare kink needs every point.
            span = self.exposure.rounded_up(span)
        return self._refined(self._first_window(low - margin * span, span), -math.inf, None)

    def _first_window(self, start: float, span: float) -> Window:
        usual = _FEWEST_POINTS // 2 if self.exposure.investment_deviation else _FEWEST_POINTS
        return Window(start, span, next((each for each in _FEWER_POINTS if self._is_blurred(span, each)), usual))

    def _is_blurred(self, span: float, points: int) -> bool:
        return span / points <= _BLURRED_STEP * self.exposure.blur

    def _tail(self, before: _Refined) -> _Refined:
        # A window whose steps are blurred is so much less work that a shorter one is worth having.
        spans = [factor * before.window.span for factor in _WIDENINGS]
        span = next((each for each in spans if self._is_blurred(each, _FEWER_POINTS[-1])), spans[0])
        start = before.window.start - _MARGIN * (span - before.window.span)
        return self._refined(self._first_window(start, span), before.piece.amounts[-1], before.atoms)

    def _refined(self, window: Window, above: float, known_atoms: Atoms | None) -> _Refined:
        """The part of the table that lies in this window, above the part before."""
        spacing = min(self.spacing or _TAIL_SPACING, _BULK_SPACING if known_atoms is None or self.spacing else 1.0)
        coarse, samples_a_step = None, _SAMPLES_FOR_A_QUANTILE if self.chances else _SAMPLES_A_STEP
        while True:
            count = min(samples_a_step * max(window.points, _FEWEST_POINTS // 2), _MOST_SAMPLES)
            amounts = window.start + window.span / count * np.arange(count)
            nearby = 4 * count // window.points + 1
            used = slice(int(np.searchsorted(amounts, above, side="right")), int(_USED * count))
            costs, weights = self._nodes(spacing)
            atoms = known_atoms or loss_atoms(self.exposure, costs, weights[0], self._totals.fine)
            table = partial(_survival_off_atoms, atoms=atoms, count=count)

            fine = self._mixed(window, costs, weights, self._totals.fine)
            survival, *sparser = table(window, fine)[:, used]
            allowed = self._allowed(survival, atoms.sf(amounts[used]), nearby)
            node_error = self._node_error([np.abs(each - survival) for each in sparser] or [0 * survival], allowed)
            node_excess = float((node_error / allowed).max())
            if node_excess > 1 and self._affordable(window.points, 2 * costs.size):
                spacing, coarse = spacing / 2, None
                continue

            halved = replace(window, points=window.points // 2)
            coarse = None if self.has_stop_loss else coarse
            if self.exposure.is_smooth and fine.is_ample:
                coarser = survival + halved.survival(self._gap(halved, costs, weights, fine, coarse), count, 0.0)[used]
            else:
                coarser = table(halved, coarse or self._mixed(halved, costs, weights[:1], self._totals.coarse))[0, used]
            step_error = np.abs(coarser - survival)
            step_excess = float((step_error / allowed).max())
            # A kink at the least loss, where there are no claims, would never settle, and does no harm.
            local = (
                window.points >= _POINTS_FOR_A_KINK
                and (survival[step_error > allowed] > _LOWEST_TENTH * survival[0]).all()
            )
            harmless = local and step_excess < _HARMLESS_EXCESS
            if step_excess > max(node_excess, 1) and not harmless and self._affordable(2 * window.points, costs.size):
                window, coarse = replace(window, points=2 * window.points), fine._replace(rows=fine.rows[:1])
                continue

            # The differences pass through 0 where the error does not, so each takes the largest nearby.
            doubt = ndimage.maximum_filter1d(_SAFETY * step_error + node_error, nearby)
            piece = _thinned(_Piece(amounts[used], survival, doubt, coarser))
            return _Refined(piece, atoms, window, max(node_excess, step_excess) <= 1, spacing, fine.is_resolved)

    def _gap(self, halved: Window, costs: Floats, weights: Floats, fine: _Mixed, coarse: _Mixed | None) -> Numbers:
        """What the wider steps change, at the frequencies that they have: that they lack some shows no error here.

        Unless the `coarse` transform is at hand, every second node will do for that.
        """
        row = 0 if coarse else min(1, len(weights) - 1)
        coarse = coarse or self._mixed(halved, costs[::2], weights[row:, ::2][:1], self._totals.coarse)
        gap: Numbers = coarse.rows[0] - fine.rows[row, : halved.arguments.size]
        return gap

    def _allowed(self, off_atoms: Floats, on_atoms: Floats, nearby: int) -> Floats:
        survival = np.abs(off_atoms) + on_atoms
        allowed = self.tolerance * (survival + _SMALLEST_CHANCE)
        if not self.chances:
            return allowed
        # Away from a quantile, or where it is an atom, an error matters only if it could take the table across it.
        chances = floats(self.chances)[:, None]
        apart = np.abs(survival - chances)
        is_atom = (np.diff(survival > chances) & (np.diff(on_atoms) < 0)).any(axis=1, keepdims=True)
        slack = apart * np.minimum(np.where(is_atom, 1, apart / chances), 1 / _SAFETY)
        return floats(ndimage.minimum_filter1d(allowed + slack.min(axis=0), nearby))

    def _node_error(self, errors: list[Floats], allowed: Floats) -> Floats:
        """Given those of fewer nodes. For a smooth law, each doubling gains at least as much as the one before."""
        if len(errors) == 1:
            return errors[0]
        half, quarter = (float((each / allowed).max()) for each in errors)
        return errors[0] * (max(_SAFETY * half / quarter, _MOST_GAIN) if _SAFETY * half < quarter else 1.0)

    def batches(self, window: Window, nodes: int) -> list[slice]:
        rows = max(_FIGURES_AT_ONCE // window.points, 1)
        return [slice(first, first + rows) for first in range(0, nodes, rows)]

    @cached_property
    def _totals(self) -> "_TotalsBeforeStopLoss":
        return _TotalsBeforeStopLoss(self.exposure, self.tolerance / 2)

    @property
    def has_stop_loss(self) -> bool:
        return any(book.per_year for book in self.exposure.books)

    def _affordable(self, points: int, nodes: int) -> bool:
        books = self.exposure.books
        slow = any(book.per_year and not _scales_with_cost(book) for book in books)
        rows = max((law.amounts.size for law in self._totals.laws.values()), default=0)
        work = nodes * sum(_STOP_LOSS_WORK * points + rows if book.per_year else points for book in books)
        most_nodes = _MOST_NODES_WITH_BOTH_LAYERS if slow else _MOST_NODES
        most_points = min(
            self.most_points, _MOST_POINTS_WITH_ANNUAL_TERMS if any(x.annual for x in books) else math.inf
        )
        return points <= most_points and nodes <= most_nodes and work <= _MOST_WORK

    def _nodes(self, spacing: float) -> tuple[Floats, Floats]:
        """Cost shocks, and their weights in the trapezoid rule: rows for every node, every second and so on."""
        first, last = math.ceil(LOWEST_COST_SCORE / spacing), math.floor(HIGHEST_COST_SCORE / spacing)
        scores = spacing * np.arange(first, last + 1.0) if self.exposure.cost_cv else np.zeros(1)
        skips = [1] if scores.size == 1 else [1, 2, 4] if self.exposure.is_smooth else [1, 2]
        weights = np.exp(-(scores**2) / 2) * (np.arange(scores.size) % np.array(skips)[:, None] == 0)
        return self.exposure.cost_at(scores), weights / weights.sum(axis=1, keepdims=True)

    def _mixed(self, window: Window, costs: Floats, weights: Floats, totals: YearTotals) -> _Mixed:
        """For each row of weights."""
        mixed, is_resolved = np.zeros((len(weights), window.arguments.size), complex), True
        for batch in self.batches(window, costs.size):
            transforms = loss_transforms(self.exposure, costs[batch], window, totals)
            mixed += weights[:, batch] @ transforms
            is_resolved &= window.resolves(transforms, weights[0, batch] / weights[0].max())
        return _Mixed(mixed, is_resolved)


@dataclass
class _TotalsBeforeStopLoss:
    """The law of a book's claims as its stop loss meets them, given the cost shock."""

    exposure: Exposure
    tolerance: float
    laws: dict[tuple[Book, float], LossLaw] = field(default_factory=dict)

    def fine(self, book: Book, cost: float) -> tuple[Floats, Floats]:
        law, factor = self._law(book, cost)
        return factor * law.amounts, law.survival

    def coarse(self, book: Book, cost: float) -> tuple[Floats, Floats]:
        law, factor = self._law(book, cost)
        return factor * law.amounts, law.coarser

    def _law(self, book: Book, cost: float) -> tuple[LossLaw, float]:
        """A law, and the factor on its amounts."""
        factor, most_points = 1.0, _MOST_POINTS_GIVEN_COST if self.exposure.cost_cv else _MOST_POINTS
        if _scales_with_cost(book):
            factor = cost if book.luck else float(book.kept_mean(cost) / book.kept_mean(1.0))
            cost = 1.0
        if (book, cost) not in self.laws:
            # Beyond an unlimited cover's retention, the size of the total no longer matters.
            cheapest = float(self.exposure.cost_at(LOWEST_COST_SCORE))
            up_to = book.per_year.edges[-1] / cheapest if book.per_year and not book.per_year.slopes[-1] else math.inf
            given_cost = Exposure((book.before_stop_loss,), cost_level=cost)
            self.laws[book, cost] = _total(book.law, given_cost, most_points, self.tolerance, up_to)
        return self.laws[book, cost], factor


@cache_by_law(_CACHED_TOTALS)
def _total(owner: Law, given_cost: Exposure, most_points: int, tolerance: float, up_to: float) -> LossLaw:
    return _joined(_Tabulation(given_cost, most_points, tolerance).parts(up_to))


def _scales_with_cost(book: Book) -> bool:
    return book.per_claim is None or not book.luck


def _survival_off_atoms(window: Window, mixed: _Mixed, atoms: Atoms, count: int) -> Floats:
    if not atoms.amounts.size:
        return window.survival(mixed.rows, count, 1.0, mixed.is_resolved)
    inside = atoms.amounts < window.start + window.span
    on_atoms = atoms.chances[inside] @ np.exp(-np.outer(atoms.amounts[inside] - window.start, window.arguments))
    return window.survival(mixed.rows - on_atoms, count, 1 - float(atoms.chances.sum()), is_resolved=mixed.is_resolved)


def _joined(parts: list[_Refined]) -> LossLaw:
    atoms, window = parts[0].atoms, parts[0].window
    table = _trimmed(_Piece(*map(np.concatenate, zip(*(part.piece for part in parts), strict=True))))
    law = LossLaw(*table, smooth=all(part.settled for part in parts), step=window.step)
    return with_atoms(law, atoms, window.span) if atoms.amounts.size else law


def _is_last(part: _Refined, up_to: float, down_to: float) -> bool:
    piece = part.piece
    # Two rows, since a table that rings passes through 0.
    beyond = np.abs(piece.survival[-2:]) + part.atoms.sf(piece.amounts[-2:])
    return bool(beyond.max() < down_to or piece.amounts[-1] > up_to)


def _trimmed(table: _Piece) -> _Piece:
    """Without the rows at its end that hold only rounding."""
    last = np.flatnonzero(np.abs(table.survival) > NEGLIGIBLE_TAIL).max(initial=0)
    return _Piece(*(column[: last + 2] for column in table))


def _thinned(piece: _Piece) -> _Piece:
    """Only as many rows as straight lines between them need, with what those lines miss added to the doubt."""
    survival = piece.survival
    bend = np.abs(np.diff(survival, 2, prepend=survival[0], append=survival[-1])) / 8
    bend[[0, -1]] = bend[[1, -2]]
    allowed = _INTERPOLATION_TOLERANCE * (np.abs(survival) + _SMALLEST_CHANCE)
    rows_needed = np.cumsum(np.minimum(np.sqrt(bend / allowed), 1))
    changes = np.diff(np.floor(rows_needed)) > 0
    keep = np.append(True, changes)
    # A row on both sides of a sudden bend, so that a long straight line does not run into it.
    keep[:-1] |= bend[1:] > allowed[1:] / 4
    # And one where the law begins, which tells the chain how good a year can be.
    keep[[max(int(np.argmax(survival < survival[0] - NEGLIGIBLE_TAIL)) - 1, 0), -1]] = True
    kept: Ints = np.flatnonzero(keep)

    missed = np.abs(np.interp(piece.amounts, piece.amounts[kept], survival[kept]) - survival)
    in_stretch = np.maximum.reduceat(piece.doubt + bend + missed, kept)
    doubt = np.maximum(in_stretch, np.append(0.0, in_stretch[:-1]))
    return _Piece(piece.amounts[kept], survival[kept], doubt, piece.coarser[kept])
