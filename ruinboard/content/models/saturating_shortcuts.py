"""Shortcuts from Allyyev, 'Approximate results for non-linear Cramér-Lundberg type risk model', beside the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ruin_core import Exponential, Law, NoAnswer, Saturating, Scenario, Uniform
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Calculator
from ruin_core.models.saturating import INCOME_CURVES
from ruin_core.progress import Progress, unreported
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.charts.palette import SEQUENCE
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

_PREMIUM_RATES = (0.7, 0.5, 0.3)  # The regressions were fitted at the first.
_CURVATURES: dict[str, Callable[[float], float]] = {"log": lambda t: -((1 + t) ** -2), "sqrt": lambda t: -(t**-1.5) / 4}


@dataclass(frozen=True)
class _Family:
    """Claim laws by one parameter, with the thesis's regression of R on it and the values to tabulate."""

    title: str
    x: Axis
    y: Axis
    law: Callable[[float], Law]
    parameter: Callable[[Floats], Floats]  # from the average claim
    regression: Callable[[Floats], Floats]
    smallest_claim: float
    tabulated: tuple[float, ...]


_FAMILIES = (
    _Family(
        "Exponential claims",
        Axis("μ, one over the average claim", low=0),
        Axis("Adjustment coefficient R", low=0),
        lambda rate: Exponential(1 / rate),
        lambda mean: 1 / mean,
        lambda rate: -2.2573 + 1.0449 * rate,
        1 / 20,
        (3, 5, 10, 20),
    ),
    _Family(
        "Uniform claims",
        Axis("b, the largest claim", low=0),
        Axis("Adjustment coefficient R", log=True, low=0.1),
        lambda top: Uniform(0, top),
        lambda mean: 2 * mean,
        lambda top: 714.2 * np.exp(-47.83 * top) + 90.74 * np.exp(-7.049 * top),
        0.0125,
        (0.025, 0.2, 0.5, 0.7),
    ),
)


def insurer(premium_rate: float, claim_size: Law) -> Saturating:
    """The thesis's setting: one claim per time unit, at random, and logarithmic income."""
    return Saturating(premium_rate=premium_rate, waits=Exponential(1), claim_size=claim_size, income="log")


def cramer_constant(model: Saturating) -> float:
    """C in ψ(u) ≈ C·exp(−Ru), as in section 5.2: Cramér's constant, with the loading from a Taylor series."""
    law, wait, rate = model.claim_size, model.waits.mean, model.adjustment_coefficient().value
    curve = float(INCOME_CURVES[model.income][0](np.array(wait)))
    margin = model.premium_rate * (curve + _CURVATURES[model.income](wait) * model.waits.variance / 2) - law.mean
    if not margin > 0:
        raise NoAnswer("Its series for the average income gives no positive margin here.")
    step = 1e-5 * min(rate, law.mgf_limit - rate)
    before, at, after = law.log_mgf(rate + step * np.array([-1, 0, 1]))
    return float(margin * rate * math.exp(-at) / (rate * (after - before) / (2 * step) + math.expm1(-at)))


def _rate(premium_rate: float, claim_size: Law) -> float:
    return insurer(premium_rate, claim_size).adjustment_coefficient().value


def _cut_off(premium_rate: float) -> float:
    """The average claim at which profit ends."""
    return insurer(premium_rate, Exponential(1)).expected_income


def _chart(family: _Family, progress: Progress) -> Chart:
    series = []
    for premium_rate, colour in zip(_PREMIUM_RATES, SEQUENCE, strict=False):
        progress(0)
        cut_off = _cut_off(premium_rate)
        x = np.sort(
            family.parameter(
                np.union1d(
                    np.geomspace(family.smallest_claim, cut_off, 20)[:-1], cut_off * (1 - np.geomspace(0.002, 0.3, 8))
                )
            )
        )
        series.append(
            Series("theory", f"c = {premium_rate}", x, [_rate(premium_rate, family.law(at)) for at in x], colour=colour)
        )
        if premium_rate == _PREMIUM_RATES[0]:
            regression = Series(
                "approximation", f"Regression for c = {premium_rate}", x, family.regression(x), colour="ink"
            )
    alt = f"{family.title}: R at three premium rates. Each falls to zero at its cut-off. The table has the errors."
    return Chart(family.title, family.x, family.y, [*series, regression], alt)


def _work_out(progress: Progress = unreported) -> Finding:
    rows, misses = [], []
    for family in _FAMILIES:
        exact = np.array([_rate(_PREMIUM_RATES[0], family.law(at)) for at in family.tabulated])
        fitted = family.regression(np.array(family.tabulated))
        misses.append(wording.percent(float(f"{np.abs(fitted / exact - 1).max():.2g}")))
        rows += [
            (
                f"{family.title}, {family.x.title[0]} = {at:g}",
                *map(wording.digits, (truth, guess)),
                wording.miss(guess, truth),
            )
            for at, truth, guess in zip(family.tabulated, exact, fitted, strict=True)
        ]
    cut_offs = ", ".join(f"{wording.digits(_cut_off(rate))} at c = {rate}" for rate in _PREMIUM_RATES)
    return Finding(
        Answer(
            f"Allyyev's thesis replaces R by regression lines. At the claim sizes in the table they miss by up to "
            f"{misses[0]} for exponential claims and {misses[1]} for uniform ones. This site computes R itself."
        ),
        [_chart(family, progress) for family in _FAMILIES],
        [Table((f"At c = {_PREMIUM_RATES[0]}", "R", "Regression", "Error"), rows)],
        [
            "This tab uses the thesis's setting, not your insurer: one claim per time unit, and income c·ln(1 + t). "
            f"Profit ends at an average claim of {cut_offs}."
        ],
    )


@or_reason(charts=2, tables=1)
def regressions(scenario: Scenario, calculator: Calculator) -> Finding:
    return needed(calculator.later("Finding R", _work_out))
