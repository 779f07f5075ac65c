"""The law of a year's loss: a window for its bulk, then ever wider ones for its tail, each refined in turn."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar, NamedTuple

import numpy as np
from scipy import ndimage

from ruin_core.arrays import Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.atoms import Atoms, loss_atoms, with_atoms
from ruin_core.company.theory.bulk import HIGHEST_COST_SCORE, LOWEST_COST_SCORE, bulk
from ruin_core.company.theory.discrete_losses import on_lattice, widest_step
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL
from ruin_core.company.theory.pieces import SMALLEST_CHANCE, Piece, thinned, trimmed
from ruin_core.company.theory.transforms import loss_transforms
from ruin_core.company.theory.window import Window
from ruin_core.errors import NoAnswer
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

UNSEEN_ERROR = 1e-4  # relative: for what no comparison of grids shows, such as the damped wrap-around

_CACHED_LAWS = 128
_CACHED_TOTALS = 512  # before a stop loss: one for each node of the cost shock and year, some 60 kB each
_TOLERANCE = 1e-4  # of the survival function plus the smallest chance
# At an atom, halving the steps changes the table by less than half of its true error.
SAFETY = 2.5
_MOST_GAIN = 1 / 16  # that is counted on from doubling the nodes
_MARGIN = 1 / 8  # of a window, on each side of the bulk, for the ringing of a kink at its edge
_USED = 7 / 8  # of a window; at its top, rounding has grown with the tilt
_WIDENINGS = (8, 4, 2)
_MOST_WINDOWS = 24
FEWEST_POINTS, _MOST_POINTS, _MOST_POINTS_GIVEN_COST = 1 << 10, 1 << 16, 1 << 13
_FEWER_POINTS, _BLURRED_STEP = (256, 384, 512), 0.42  # of the blur, which then leaves nothing at the highest frequency
_FAINT = 1e-4  # of a transform: the error of a frequency so weak is far below that of those before it
_MOST_POINTS_WITH_ANNUAL_TERMS = 1 << 13  # where each point is some ten times the work
_MOST_POINTS_FOR_STAIRS = 1 << 13  # More stairs are too low to matter much, and count as doubt.
_MOST_SAMPLES = 1 << 18
_BULK_SPACING, _TAIL_SPACING = 0.5, 0.75  # of the cost shock's nodes, in standard deviations
_MOST_NODES, _MOST_NODES_WITH_BOTH_LAYERS = 2000, 220
_MOST_WORK = 1 << 22  # points × nodes × books, in one window
_STOP_LOSS_WORK = 3  # books
_POINTS_FOR_A_KINK, _HARMLESS_EXCESS, _LOWEST_TENTH = 1 << 13, 30, 0.9
_FIGURES_AT_ONCE = 1 << 16


class Mixed(NamedTuple):
    """Transforms averaged over the cost shock, and whether the window resolves those of the nodes."""

    rows: Numbers
    is_resolved: bool

    @property
    def is_ample(self) -> bool:
        """Whether it is faint all through the frequencies that half as many points would lack."""
        return self.is_resolved and bool(np.abs(self.rows[0, self.rows.shape[1] // 2 :]).max() < _FAINT)


class Refined(NamedTuple):
    piece: Piece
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


@dataclass
class LossTable:
    """A law that is worked out only as far as has been asked. What it gives does not depend on what was asked before.

    Attributes:
        spacing: Of the cost shock's nodes at their widest, if all windows are to share them.
        parts, laws: By the window's number, and by the count of windows.
    """

    exposure: Exposure
    spacing: float | None = None
    parts: dict[int, Refined] = field(default_factory=dict)
    laws: dict[int, LossLaw] = field(default_factory=dict)

    def law(self, up_to: float) -> tuple[LossLaw, "Tabulation", list[Refined]]:
        """With what it was made from."""
        tabulation = Tabulation(self.exposure, spacing=self.spacing, known=self.parts)
        parts = tabulation.parts(up_to)
        if len(parts) not in self.laws:
            self.laws[len(parts)] = tabulation.law(parts)
        return self.laws[len(parts)], tabulation, parts


@cache_by_law(_CACHED_LAWS)
def _table(owner: Law, exposure: Exposure) -> LossTable:
    return LossTable(exposure)


@dataclass
class Tabulation:
    """Its pieces hold the chance of a larger loss that is on none of the atoms."""

    exposure: Exposure
    most_points: int = _MOST_POINTS
    tolerance: float = _TOLERANCE
    may_widen: bool = True
    spacing: float | None = None
    known: dict[int, Refined] = field(default_factory=dict)
    _last: dict[tuple[Window, bytes], Numbers] = field(default_factory=dict, init=False)

    samples_a_step: ClassVar[int] = 16
    fewest_samples: ClassVar[int] = 1 << 13

    def parts(self, up_to: float = math.inf, down_to: float = NEGLIGIBLE_TAIL) -> list[Refined]:
        parts: list[Refined] = []
        for number in range(_MOST_WINDOWS):
            if number not in self.known:
                self.known[number] = self._tail(parts[-1]) if parts else self._bulk()
            parts.append(self.known[number])
            if _is_last(parts[-1], up_to, down_to):
                return parts
        raise NoAnswer("The year's loss ranges too widely to be computed. Give the largest claims a limit.")

    def law(self, parts: list[Refined]) -> LossLaw:
        return on_lattice(_joined(parts), self.exposure).closed()

    def _bulk(self) -> Refined:
        return self._covering(*bulk(self.exposure))

    def _covering(self, low: float, high: float) -> Refined:
        span, margin = (high - low) / (_USED - 2 * _MARGIN), _MARGIN
        if self._is_blurred(high - low, FEWEST_POINTS // 2):  # Nothing rings below the floor.
            span, margin = span * (1 - _MARGIN / _USED), 0.0
        if self.may_widen and (self.exposure.is_smooth or not self.has_stop_loss):  # A bare kink needs every point.
            span = self.exposure.rounded_up(span)
        window = self._first_window(low - margin * span, span)
        if window.points < (for_stairs := span / widest_step(self.exposure)) <= _MOST_POINTS_FOR_STAIRS:
            window = replace(window, points=1 << math.ceil(math.log2(for_stairs)))
        return self._refined(window, -math.inf, None)

    def _first_window(self, start: float, span: float) -> Window:
        usual = FEWEST_POINTS // 2 if self.exposure.investment_deviation else FEWEST_POINTS
        return Window(start, span, next((each for each in _FEWER_POINTS if self._is_blurred(span, each)), usual))

    def _is_blurred(self, span: float, points: int) -> bool:
        return span / points <= _BLURRED_STEP * self.exposure.blur

    def _tail(self, before: Refined) -> Refined:
        # A window whose steps are blurred is so much less work that a shorter one is worth having.
        spans = [factor * before.window.span for factor in _WIDENINGS]
        span = next((each for each in spans if self._is_blurred(each, _FEWER_POINTS[-1])), spans[0])
        start = before.window.start - _MARGIN * (span - before.window.span)
        return self._refined(self._first_window(start, span), before.piece.amounts[-1], before.atoms)

    def _refined(self, window: Window, above: float, known_atoms: Atoms | None) -> Refined:
        """The part of the table that lies in this window, above the part before."""
        spacing = min(self.spacing or _TAIL_SPACING, _BULK_SPACING if known_atoms is None or self.spacing else 1.0)
        coarse = None
        while True:
            count = min(max(self.samples_a_step * window.points, self.fewest_samples), _MOST_SAMPLES)
            amounts = window.start + window.span / count * np.arange(count)
            nearby = 4 * count // window.points + 1
            used = slice(int(np.searchsorted(amounts, above, side="right")), int(_USED * count))
            costs, weights = self._nodes(spacing)
            atoms = known_atoms or loss_atoms(self.exposure, costs, weights[0], self._totals.fine)
            table = partial(_survival_off_atoms, atoms=atoms, count=count)

            fine = self._mixed(window, costs, weights, self.transforms)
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
                coarser = table(halved, coarse or self._mixed(halved, costs, weights[:1], self._coarse))[0, used]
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
            doubt = ndimage.maximum_filter1d(SAFETY * step_error + node_error, nearby)
            piece = thinned(Piece(amounts[used], survival, doubt, coarser))
            return Refined(piece, atoms, window, max(node_excess, step_excess) <= 1, spacing, fine.is_resolved)

    def _gap(self, halved: Window, costs: Floats, weights: Floats, fine: Mixed, coarse: Mixed | None) -> Numbers:
        """What the wider steps change, at the frequencies that they have: that they lack some shows no error here.

        Unless the `coarse` transform is at hand, every second node will do for that.
        """
        row = 0 if coarse else min(1, len(weights) - 1)
        coarse = coarse or self._mixed(halved, costs[::2], weights[row:, ::2][:1], self._coarse)
        gap: Numbers = coarse.rows[0] - fine.rows[row, : halved.arguments.size]
        return gap

    def _allowed(self, off_atoms: Floats, on_atoms: Floats, nearby: int) -> Floats:
        return floats(self.tolerance * (np.abs(off_atoms) + on_atoms + SMALLEST_CHANCE))

    def _node_error(self, errors: list[Floats], allowed: Floats) -> Floats:
        """Given those of fewer nodes. For a smooth law, each doubling gains at least as much as the one before."""
        if len(errors) == 1:
            return errors[0]
        half, quarter = (float((each / allowed).max()) for each in errors)
        return errors[0] * (max(SAFETY * half / quarter, _MOST_GAIN) if SAFETY * half < quarter else 1.0)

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

    def transforms(self, window: Window, costs: Floats) -> Numbers:
        """It keeps the last, since lasting years go on to read each node."""
        if (key := (window, costs.tobytes())) not in self._last:
            self._last = {key: loss_transforms(self.exposure, costs, window, self._totals.fine)}
        return self._last[key]

    def _coarse(self, window: Window, costs: Floats) -> Numbers:
        return loss_transforms(self.exposure, costs, window, self._totals.coarse)

    def _mixed(self, window: Window, costs: Floats, weights: Floats, of: Callable[[Window, Floats], Numbers]) -> Mixed:
        """For each row of weights."""
        mixed, is_resolved = np.zeros((len(weights), window.arguments.size), complex), True
        for batch in self.batches(window, costs.size):
            transforms = of(window, costs[batch])
            mixed += weights[:, batch] @ transforms
            is_resolved &= window.resolves(transforms, weights[0, batch] / weights[0].max())
        return Mixed(mixed, is_resolved)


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
    return _joined(Tabulation(given_cost, most_points, tolerance, may_widen=False).parts(up_to))


def _scales_with_cost(book: Book) -> bool:
    return book.per_claim is None or not book.luck


def _survival_off_atoms(window: Window, mixed: Mixed, atoms: Atoms, count: int) -> Floats:
    inside = atoms.amounts < window.start + window.span
    on_atoms = atoms.chances[inside] @ np.exp(-np.outer(atoms.amounts[inside] - window.start, window.arguments))
    return window.survival(mixed.rows - on_atoms, count, 1 - float(atoms.chances.sum()), is_resolved=mixed.is_resolved)


def _joined(parts: list[Refined]) -> LossLaw:
    atoms, window = parts[0].atoms, parts[0].window
    table = trimmed(Piece(*map(np.concatenate, zip(*(part.piece for part in parts), strict=True))))
    law = LossLaw(*table, smooth=all(part.settled for part in parts), step=window.step)
    return with_atoms(law, atoms, window.span) if atoms.amounts.size else law


def _is_last(part: Refined, up_to: float, down_to: float) -> bool:
    piece = part.piece
    # Two rows, since a table that rings passes through 0.
    beyond = np.abs(piece.survival[-2:]) + part.atoms.sf(piece.amounts[-2:])
    return bool(beyond.max() < down_to or piece.amounts[-1] > up_to)
