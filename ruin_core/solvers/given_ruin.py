"""What ruin looks like when it comes, under Poisson claims and a steady premium: every figure follows from ψ.

L is the maximal aggregate loss, so ψ(u) = P(L > u); D is the deficit and T the time of ruin. Claims arrive at
rate 1 and the premium rate is `income`. The moments of T follow the recursion of Lin and Willmot (2000), the
largest loan follows Picard (1994).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Floats, floats, gauss
from ruin_core.laws import Law
from ruin_core.solvers.piecewise import Piecewise, convolve
from ruin_core.solvers.ruin_curve import RuinCurve

_NEGLIGIBLE_LOAN, _NEGLIGIBLE_DEFICIT = 1e-12, 1e-9  # where the integrals over sizes are cut off
_FARTHEST = 1e30  # mean claims; ends the search under a tail that hardly falls
_SAME_EDGE = 1e-7  # relative: a narrower panel adds only rounding


@dataclass(frozen=True)
class GivenRuin:
    """`curve_to(reach)` gives ψ on [0, reach]; `order` is that of the Gauss rules."""

    law: Law
    income: float
    curve_to: Callable[[float], RuinCurve]
    order: int

    @property
    def _drift(self) -> float:
        return self.income - self.law.mean

    @property
    def _mean_loss(self) -> float:
        return self.law.moment(2) / (2 * self._drift)

    def _convolve_with_psi(self, function: Callable[[Floats], Floats], edges: Floats, capital: Floats) -> Floats:
        psi = self.curve_to(capital.max())
        return convolve(function, psi, capital, edges, psi.edges(capital.max()), self.order)

    def _psi(self, capital: Floats) -> Floats:
        return self.curve_to(capital.max())(capital)

    def _deficit_moment(self, capital: Floats, power: int) -> Floats:
        """E[D ** power; ruin]: the renewal equation's solution, integrated by parts so that only ψ is needed."""
        law = self.law
        ends = (law.stop_loss(capital, power + 1) - law.moment(power + 1) * self._psi(capital)) / (power + 1)
        return (ends + self._convolve_with_psi(lambda x: law.stop_loss(x, power), law.mesh, capital)) / self._drift

    def mean_deficit(self, capital: Floats) -> Floats:
        return self._deficit_moment(capital, 1) / self._psi(capital)

    def deficit_survival(self, capital: float, sizes: Floats) -> Floats:
        """P(D > size | ruin)."""
        law, psi = self.law, self.curve_to(capital)
        at_capital = psi(np.array([capital]))
        inner = convolve(law.sf, psi, floats([capital]), law.mesh, psi.edges(capital), self.order, sizes)
        ends = law.stop_loss(capital + sizes) - law.stop_loss(sizes) * at_capital
        return floats((ends + inner) / (self._drift * at_capital))

    def _time_moment(self, capital: Floats) -> Floats:
        """E[T; ruin]."""
        psi = self.curve_to(capital.max())
        twice = self._convolve_with_psi(psi, psi.edges(capital.max()), capital)
        return (self._deficit_moment(capital, 1) + twice) / self._drift

    def mean_time(self, capital: Floats) -> Floats:
        return self._time_moment(capital) / self._psi(capital)

    def time_variance(self, capital: Floats) -> Floats:
        reach = max(capital.max(), self.law.mean)
        edges, mean_loss, psi = self.curve_to(reach).edges(reach), self._mean_loss, self._psi(capital)

        def first_moment_and_area(u: Floats) -> Floats:
            area_beyond = self._deficit_moment(u, 1) + mean_loss * self._psi(u)
            return self._time_moment(u) + area_beyond / self._drift

        convolved = self._convolve_with_psi(Piecewise.through(first_moment_and_area, edges), edges, capital)
        overshoot = self._deficit_moment(capital, 2) / 2 + mean_loss * self._deficit_moment(capital, 1)
        second = 2 * (convolved + overshoot / self._drift) / self._drift
        return second / psi - self.mean_time(capital) ** 2

    def largest_loan_survival(self, capital: float, sizes: Floats) -> Floats:
        """P(largest loan > size | ruin)."""
        psi = self.curve_to(capital + sizes.max())
        return floats((psi(capital + sizes) / psi(np.array([capital])) - psi(sizes)) / (1 - psi(sizes)))

    def mean_largest_loan(self, capital: Floats) -> Floats:
        # ∫ survival = E D + ∫ survival·ψ, and the second integrand falls twice as fast.
        def rest(u: float) -> float:
            edges = self._size_edges(u, self._far_size(u, _NEGLIGIBLE_LOAN))
            sizes, weights = gauss(edges, self.order)
            return float(weights @ (self.largest_loan_survival(u, sizes) * self._psi(sizes)))

        return self.mean_deficit(capital) + floats([rest(u) for u in capital])

    def second_loan_probability(self, capital: Floats) -> Floats:
        """E[1 − φ(0)/φ(D)], integrated by parts against the tail of D."""

        def chance(u: float) -> float:
            edges = self._size_edges(u, min(self._far_deficit(u), self.law.largest))
            fall = Piecewise.through(lambda z: self._drift / self.income / (1 - self._psi(z)), edges)
            sizes, weights = gauss(edges, self.order // 2 - (edges.size > 100))
            return -float(weights @ (self.deficit_survival(u, sizes) * fall.derivative(sizes)))

        return floats([chance(u) for u in capital])

    def _far_size(self, capital: float, negligible: float) -> float:
        """A size beyond which ψ(size)·ψ(capital + size)/ψ(capital), over its own scale, is negligible."""
        size = 4 * self.law.mean
        while size < _FARTHEST * self.law.mean:
            own, start, shifted = self._psi(np.array([size, capital, capital + size]))
            if own * shifted / start * size / self.law.mean < negligible:
                break
            size *= 4
        return size

    def _far_deficit(self, capital: float) -> float:
        """A size beyond which P(D > size)·ψ(size) is negligible."""
        sizes = self.law.mean * 2.0 ** np.arange(8)
        for _ in range(12):
            for size, tail in zip(sizes, self.deficit_survival(capital, sizes), strict=True):
                if tail * self._psi(floats([size]))[0] < _NEGLIGIBLE_DEFICIT * self.law.mean / self.income:
                    return float(size)
            sizes = sizes * 2**8
        return float(sizes[0])

    def _size_edges(self, capital: float, far: float) -> Floats:
        """Where ψ(size), ψ(capital + size) or the law bends, and doubling steps for the pole of 1/φ near 0."""
        own = self.curve_to(capital + far).edges(capital + far)
        kinks = self.law.kinks
        doubling = self.law.mean * 2.0 ** np.arange(-3, 101)
        edges = np.concatenate([own, own - capital, kinks, kinks - capital, doubling])
        edges = np.unique(np.concatenate([[0.0, far], edges[(edges > 0) & (edges < far)]]))
        return floats(edges[np.diff(edges, prepend=-1.0) > _SAME_EDGE * edges])
