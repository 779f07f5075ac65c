"""ψ(u) when the surplus earns interest. Claims arrive at rate 1: `income` is c/λ and `force` is δ/λ.

    (income + force·u)·φ(u) = income·φ(0) + ∫₀ᵘ φ(u − x)·(force + P(X > x)) dx,    φ = 1 − ψ

Reference: Sundt and Teugels, Ruin estimates under interest force (1995); for exponential claims, Segerdahl (1942).
"""

import math

import numpy as np
from scipy import special

from ruin_core.arrays import EPSILON, Floats, floats
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.discrete_errors import largest_merged, merging_gap
from ruin_core.solvers.piecewise import Piecewise, panel_mean
from ruin_core.solvers.volterra import UNDERFLOW, Equation, corners_of, joined

_LAGUERRE = np.polynomial.laguerre.laggauss(64)
_FAR = 4.0  # standard deviations beyond which the incomplete gamma function is integrated, not looked up
_HOPELESS = 45.0  # survival below exp(−45) counts as none
_HUGE_SHAPE = 1e4  # from here one term of Stirling's series is exact to rounding
_MOST_BINS, _MOST_CORNERS = 96, 60  # each corner ends a panel, so both bound the work
_TOLERANCE, _DISCRETE_TOLERANCE = 5e-8, 3e-7  # of a panel; atoms make the last digits dear
_NEGLIGIBLE_AREA = 1e-9
_NO_INCOME = 1e-13  # in mean claims; with none at all the equation is singular at 0


def exponential_claims(mean: float, income: float, force: float, capital: Floats) -> tuple[Floats, Floats]:
    """Segerdahl's formula Q(a, x₀ + u/μ) / Q(a + 1, x₀), with a = λ/δ and x₀ = c/(δμ); value and error."""
    a, x0, y = 1 / force, income / (force * mean), capital / mean
    if x0 > a + 1 + _FAR * math.sqrt(a + 1):
        # Both Q underflow for daily claims; their ratio does not.
        ratio = _tail_over_density(a, x0 + y) / _tail_over_density(a + 1, floats([x0]))
        value = a / x0 * np.exp((a - 1) * np.log1p(y / x0) - y) * ratio
    else:
        value = _upper_gamma(a, x0 + y) / _upper_gamma(a + 1, floats([x0]))
    depth = 1 - np.log(np.maximum(value, UNDERFLOW))
    return value, value * (1e-11 + 10 * EPSILON * (y + math.sqrt(a))) * depth


def _tail_over_density(a: float, x: Floats) -> Floats:
    """The gamma law's mass beyond x, on the side away from its mode, over its density at x."""
    points, weights = _LAGUERRE
    rate = 1 - (a - 1) / x
    step = np.maximum(points / (rate * x)[:, None], -1 + 1e-15)
    return floats(np.exp((a - 1) * (np.log1p(step) - step)) @ weights / np.abs(rate))


def _upper_gamma(a: float, x: Floats) -> Floats:
    """Q(a, x). For huge a, SciPy's series stop early away from the mode."""
    value = special.gammaincc(a, x)
    distance = np.abs(x - a)
    far = (distance > _FAR * math.sqrt(a)) & (distance < a / 2) & (a > _HUGE_SHAPE)
    gap = (x[far] - a) / a
    stirling = math.sqrt(a / (2 * math.pi)) * math.exp(-1 / (12 * a))
    tail = stirling * np.exp(a * (np.log1p(gap) - gap)) / x[far] * _tail_over_density(a, x[far])
    value[far] = np.where(gap > 0, tail, 1 - tail)
    return value


def any_claims(law: Law, income: float, force: float, capital: Floats) -> tuple[Floats, Floats]:
    """Value and error, from the equation for g = φ′/φ(0): (c + δu)·g = λ·sf + λ·(sf ∗ g)."""
    floor = _hopeless_capital(law, income, force)
    income, above = income + force * floor, np.maximum(capital - floor, 0.0)
    kernel = law.simplified(_MOST_BINS)
    slope, relative_errors = _survival_slope(_equation(kernel, income, force), float(above.max()))

    total = 1 + slope.integral_beyond(np.zeros(1))
    first_claim = 1 / (income + force * above)
    value = (slope.integral_beyond(above) + first_claim * (law.stop_loss(above) - kernel.stop_loss(above))) / total
    depth = 1 - np.log(np.maximum(value, UNDERFLOW))
    rounding = 100 * EPSILON * math.sqrt(1 / force) * depth
    error = value * (relative_errors[-1] + rounding) + UNDERFLOW
    if kernel is not law:
        top = largest_merged(law)
        near = np.multiply.outer(np.minimum(above + law.mean, top), np.linspace(0.8, 1, 9))
        gap = merging_gap(law, kernel, near).max(axis=1)
        error += gap * (first_claim + 1 / law.mean) * first_claim / total * (above < 2 * top)
    return np.where(capital < floor, 1.0, value), error


@cache_by_law(32)
def _equation(law: Law, income: float, force: float) -> Equation:
    corners = np.union1d(law.kinks[law.kinks > 0], corners_of(law, _MOST_CORNERS))
    tolerance = _DISCRETE_TOLERANCE if law.is_discrete else _TOLERANCE
    return Equation(law, lambda u: income + force * u, law.sf, corners, tolerance, only_integral=True)


def _survival_slope(equation: Equation, reach: float) -> tuple[Piecewise, Floats]:
    """Far enough that what is left is negligible beside the area beyond `reach`."""
    panels, beyond_reach = [], 0.0
    for panel in equation:
        panels.append(panel)
        if panel.start >= reach:
            beyond_reach += float(panel_mean(panel.coefficients)) * (panel.end - panel.start)
            if panel.values[-1] * panel.end < _NEGLIGIBLE_AREA * beyond_reach:
                break
    return joined(panels)


@cache_by_law(32)
def _hopeless_capital(law: Law, income: float, force: float) -> float:
    """A capital from which survival is negligible, so that the equation may start there.

    Below the break-even capital, survival falls at the local rate s that solves (1 − E exp(−sX))/s = c + δu.
    """
    least = _NO_INCOME * law.mean * min(1.0, 1 / force) if income < _NO_INCOME * law.mean * force else 0.0
    if income >= law.mean:
        return least
    rates = np.geomspace(1e-9, 1e13, 500) / law.mean
    capitals = (-np.expm1(law.log_mgf(-rates)) / rates - income) / force
    depth = np.cumsum(rates[:-1] * -np.diff(capitals))
    return max(float(capitals[1:][np.argmax(depth > _HOPELESS)]), least) if depth[-1] > _HOPELESS else least
