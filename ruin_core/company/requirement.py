"""The SCR and the MCR, today and at each year's end: Regulation 2015/35, articles 114, 204 and 248, and annex IV."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ruin_core.company.assumptions import TODAY, Assumptions, PlanYear
from ruin_core.company.plan import LineYear, volume_factor
from ruin_core.company.solvency import BASIC, SCR, Requirement
from ruin_core.company.standard_formula import Volume, linear_minimum, premium_and_reserve_risk
from ruin_core.company.theory.averaging import Amount, total
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.means import year_means
from ruin_core.company.theory.quantiles import loss_quantile
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.reinsurance.cover import QUOTA_SHARE

METHOD = "the Solvency II standard formula, from the parts that are entered and estimates of the rest"
LEVEL = 0.005
NORMAL_SCORE = 2.576  # of that level
_CACHED = 64
_OPERATIONAL, _MOST_OPERATIONAL = 0.03, 0.3  # of the volume; and of the basic SCR
_CORRIDOR = (0.25, 0.45)  # of the SCR, for the MCR
_MODULES = ("market", "default", "life", "health", "non_life")
_CORRELATIONS = np.array(
    [
        [1.00, 0.25, 0.25, 0.25, 0.25],
        [0.25, 1.00, 0.25, 0.25, 0.50],
        [0.25, 0.25, 1.00, 0.25, 0.00],
        [0.25, 0.25, 0.25, 1.00, 0.00],
        [0.25, 0.50, 0.00, 0.00, 1.00],
    ]
)


def volumes(company: Assumptions, year: int) -> tuple[dict[str, Volume], float]:
    """By segment, in that year's money; and the error of the premiums."""
    planned, segments = company.year(year), tuple(line.counts_as for line in company.lines)
    return _volumes(planned.owner, planned, segments, company.filed.without_relief)


@cache_by_law(_CACHED)
def _volumes(
    owner: Law, planned: PlanYear, segments: tuple[str, ...], without_relief: tuple[str, ...]
) -> tuple[dict[str, Volume], float]:
    found, error = dict[str, Volume](), 0.0
    for segment, terms, means in zip(segments, planned.lines, year_means(planned), strict=True):
        layers = [each.price for cover, each in means.treaties.items() if cover.kind != QUOTA_SHARE]
        cost, before = total(layers), found.get(segment, Volume(0, 0, False))
        found[segment] = Volume(
            before.premium + planned.price_level * (terms.premium * terms.kept_share - cost.value),
            before.reserves + planned.price_level * terms.reserves,
            (before.is_covered or bool(layers)) and segment not in without_relief,
        )
        error += planned.price_level * cost.error
    return {name: each._replace(premium=max(each.premium, 0.0)) for name, each in found.items()}, error


def _catastrophe(company: Assumptions, year: int) -> Amount:
    """The 1 in 200 of a year's net claims in the catastrophe lines. Later it only grows with the business."""
    struck = {at: line for at, line in enumerate(company.lines) if line.is_catastrophe}
    if not struck:
        return Amount(0.0)
    today = company.year(TODAY)
    loss, error = _rare_claims(today.owner, tuple(today.lines[at] for at in struck), company.cost_cv)
    scale = company.size(year) * max(volume_factor(company.lines, company.plan, x, year) for x in struck.values())
    return Amount(scale * max(loss, 0.0), scale * error)


@cache_by_law(_CACHED)
def _rare_claims(owner: Law, lines: tuple[LineYear, ...], cost_cv: float) -> Amount:
    books = (replace(Book.of(line, cost_cv), reserves=0.0, reserve_cv=0.0) for line in lines)
    return loss_quantile(Exposure(tuple(books)), LEVEL)


def requirement(
    company: Assumptions, year: int, entered: Mapping[str, float], today: Requirement | None
) -> Requirement:
    """For the business of `year`. What is `entered` is of `today`, and moves in proportion to its estimate."""
    planned, (own, error) = company.year(year), volumes(company, year)
    before = volumes(company, year - 1)[0] if year > TODAY else own
    larger = {name: each._replace(premium=max(each.premium, before[name].premium)) for name, each in own.items()}
    premium = planned.price_level * sum(line.premium for line in planned.lines)
    catastrophe, parts, estimates = _catastrophe(company, year), dict[str, float](), dict[str, float]()

    def part(name: str, estimate: float, follows: float | None = None) -> float:
        estimates[name] = estimate if follows is None else follows
        parts[name] = entered.get(name, estimate)
        if name in entered and today:
            was, now = (
                (today.estimates[name], estimates[name]) if today.estimates[name] else (today.gross_premium, premium)
            )
            parts[name] *= now / was if was else 1.0
        return parts[name]

    ordinary, storms = part("premium_reserve", premium_and_reserve_risk(larger)), part("catastrophe", catastrophe.value)
    part("non_life", math.sqrt(ordinary**2 + ordinary * storms / 2 + storms**2 + part("lapse", 0.0) ** 2))
    part("health", premium_and_reserve_risk(larger, of_health=True))
    part("market", NORMAL_SCORE * company.assets.deviation * company.size(year))
    part("life", 0.0)
    part("default", 0.0)
    modules = np.array([parts[name] for name in _MODULES])
    basic = part(BASIC, math.sqrt(modules @ _CORRELATIONS @ modules))
    volume = max(premium, sum(each.reserves for each in own.values()))
    before_tax = basic + part("operational", min(_OPERATIONAL * volume, _MOST_OPERATIONAL * basic))
    whole = part(SCR, max(before_tax - part("deferred_tax", 0.0, follows=before_tax), 0.0))
    minimum = min(max(linear_minimum(own), _CORRIDOR[0] * whole), _CORRIDOR[1] * whole)
    # The SCR moves by less than the premiums and the catastrophe do.
    return Requirement(parts, estimates, max(minimum, company.filed.floor or 0.0), premium, error + catastrophe.error)
