"""The arithmetic of a law drawn from one of several."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import linalg, special

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import store
from ruin_core.laws.base import MAX_PHASES, Law, Phases, Pieces
from ruin_core.laws.caching import cache_by_law
from ruin_core.laws.discrete import Weighted
from ruin_core.laws.sampling import Sampler, Shape

_TABULATED_TAILS = np.exp(-np.concatenate([np.linspace(np.log(2), 12, 400), np.geomspace(12, 690, 300)]))
_REFINEMENTS = 4  # of a quantile read from the table; each gains about three digits


def blend(parts: Pieces) -> Law:
    """From weights of any total. All discrete pieces become one, and a lone piece stands for itself."""
    pieces = [(weight * share, piece) for weight, law in parts if weight > 0 for share, piece in law.pieces]
    discrete = [(weight, law) for weight, law in pieces if law.is_discrete]
    if len(discrete) > 1:
        chance = sum(weight for weight, _ in discrete)
        points = np.concatenate([law.atoms[0] for _, law in discrete])
        merged = Weighted.of(points, np.concatenate([weight / chance * law.atoms[1] for weight, law in discrete]))
        pieces = [(chance, merged), *(piece for piece in pieces if not piece[1].is_discrete)]
    weights, laws = zip(*pieces, strict=True)
    return Blend(tuple(weight / sum(weights) for weight in weights), laws) if len(laws) > 1 else laws[0]


@dataclass(frozen=True)
class Blend(Law):
    """With probability `weights[i]`, a draw from `laws[i]`."""

    weights: tuple[float, ...]
    laws: tuple[Law, ...]
    name = "blend"

    def __post_init__(self) -> None:
        store(self, {"holds_data": any(law.holds_data for law in self.laws)})
        store(self, {"mean": float(floats(self.weights) @ [law.mean for law in self.laws])})

    @property
    def _parts(self) -> Pieces:
        return list(zip(self.weights, self.laws, strict=True))

    def sf(self, x: ArrayLike) -> Floats:
        return floats(np.minimum(sum(weight * law.sf(x) for weight, law in self._parts), 1.0))

    def cdf(self, x: ArrayLike) -> Floats:
        return floats(np.minimum(sum(weight * law.cdf(x) for weight, law in self._parts), 1.0))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        return floats(sum(weight * law.stop_loss(x, order) for weight, law in self._parts))

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at_log_odds(special.logit(floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        return self._at_log_odds(-special.logit(floats(p)))

    def _log_odds(self, x: Floats) -> Floats:
        """Of being at most x: one increasing scale that keeps its digits in both tails."""
        return floats(np.log(self.cdf(x) + 1e-305) - np.log(self.sf(x) + 1e-305))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        quantiles = [side(_TABULATED_TAILS) for law in self.laws for side in (law.quantile, law.isf)]
        sizes = np.unique(np.concatenate([*quantiles, self.kinks, np.nextafter(self.kinks, 0)]))
        return sizes, np.maximum.accumulate(self._log_odds(sizes))

    def _at_log_odds(self, wanted: Floats) -> Floats:
        """By the rule of false position, within a bracket from the table."""
        sizes, odds = self._table
        goal = np.clip(wanted, odds[0], odds[-1])
        above = np.searchsorted(odds, goal)
        below = np.maximum(above - 1, 0)
        low, high, short, over = sizes[below], sizes[above], goal - odds[below], odds[above] - goal
        for _ in range(_REFINEMENTS):
            x = _between(low, high, short, over)
            miss = self._log_odds(x) - goal
            low, short = np.where(miss < 0, x, low), np.where(miss < 0, -miss, short)
            high, over = np.where(miss < 0, high, x), np.where(miss < 0, over, miss)
        x = _between(low, high, short, over)
        at_atom = np.nextafter(low, np.inf) >= high
        return np.where(wanted == np.inf, self.largest, np.where(at_atom, high, x))

    @property
    def mgf_limit(self) -> float:
        return min(law.mgf_limit for law in self.laws)

    def log_mgf(self, r: Any) -> Any:
        logs, weights = np.stack([np.asarray(law.log_mgf(r)) for law in self.laws], axis=-1), floats(self.weights)
        peak, small = logs.real.max(axis=-1), np.abs(logs).max(axis=-1) < 0.5
        near_zero = special.log1p(special.expm1(logs * small[..., None]) @ weights)
        return np.where(small, near_zero, peak + np.log(np.exp(logs - peak[..., None]) @ weights))[()]

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self._tilted(0.0)(rng, size)

    def _tilted(self, r: float) -> Sampler:
        chances = special.softmax([np.log(weight) + (law.log_mgf(r) if r else 0) for weight, law in self._parts])

        def draw(rng: Generator, size: Shape) -> Floats:
            part, draws = np.searchsorted(np.cumsum(chances)[:-1], rng.random(size)), np.empty(size)
            for index, law in enumerate(self.laws):
                if count := int(np.count_nonzero(part == index)):
                    draws[part == index] = law.sample_tilted(rng, r, count)
            return draws

        return draw

    def scaled(self, factor: float) -> Self:
        return type(self)(self.weights, tuple(law.scaled(factor) for law in self.laws))

    @property
    def largest(self) -> float:
        return max(law.largest for law in self.laws)

    @cached_property
    def kinks(self) -> Floats:
        return np.unique(np.concatenate([law.kinks for law in self.laws]))

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        points, group = np.unique(np.concatenate([law.atoms[0] for law in self.laws]), return_inverse=True)
        return points, floats(
            np.bincount(group, np.concatenate([weight * law.atoms[1] for weight, law in self._parts]))
        )

    @cached_property
    def phases(self) -> Phases | None:
        own = [(weight, phases) for weight, law in self._parts if (phases := law.phases)]
        if len(own) < len(self.laws):
            return None
        # Erlang laws of one rate share a chain: copies of a phase would spoil the solvers' eigenvectors.
        chains: list[Phases] = []
        for weight, (start, rates) in sorted(own, key=lambda part: (-part[1].start.size, -part[1].generator[0, 0])):
            last = slice(-start.size, None)
            chain = next((each for each in chains if np.array_equal(each.generator[last, last], rates)), None)
            if chain is None:
                chains.append(chain := Phases(np.zeros(start.size), rates))
            chain.start[last] += weight * start
        starts, generators = zip(*chains, strict=True)
        joined = Phases(np.concatenate(starts), linalg.block_diag(*generators))
        return joined if joined.start.size <= MAX_PHASES else None

    def simplified(self, bins: int) -> Law:
        return _simplified(self, bins) if self.atoms[0].size > 2 * bins else self

    @property
    def pieces(self) -> Pieces:
        return [(weight * share, piece) for weight, law in self._parts for share, piece in law.pieces]

    @property
    def is_discrete(self) -> bool:
        return all(law.is_discrete for law in self.laws)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        weights = np.concatenate([weight * law.quadrature[1] for weight, law in self._parts])
        return np.concatenate([law.quadrature[0] for law in self.laws]), np.maximum(weights, 1e-320)

    @cached_property
    def mesh(self) -> Floats:
        """Each panel is the narrowest of the laws' own there; all their edges together would be many more."""
        meshes = [(law.mesh, np.arange(law.mesh.size)) for law in self.laws if not law.is_discrete]
        edges = [0.0]
        while ahead := [(mesh, steps) for mesh, steps in meshes if edges[-1] < mesh[-1]]:
            edges.append(min(np.interp(np.interp(edges[-1], mesh, steps) + 1, steps, mesh) for mesh, steps in ahead))
        return np.union1d(edges, self.kinks)


def _between(low: Floats, high: Floats, short: Floats, over: Floats) -> Floats:
    """Where a straight line against log x meets the goal: far tails are powers of x."""
    return floats(high * ((low + 1e-300) / (high + 1e-300)) ** (over / np.maximum(short + over, 1e-300)))


@cache_by_law(8)
def _simplified(law: Blend, bins: int) -> Law:
    merged = blend(law.pieces)
    return blend([(weight, piece.simplified(bins)) for weight, piece in merged.pieces])
