"""A whole company from a filing, with a starting value for all that the filing leaves out."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

from scipy import optimize

from ruin_core.company import Company, Cover, Investments, Line, Solvency
from ruin_core.company.allocation import unexpected_loss
from ruin_core.company.lines import MIN_CLAIM_RATE
from ruin_core.company.origins import Origins
from ruin_core.company.requirement import LEVEL, NORMAL_SCORE
from ruin_core.company.segments import PROPERTY
from ruin_core.company.solvency import euro_floor, euro_rate
from ruin_core.company.starting_values import (
    LARGE_COST_CV,
    PERSISTENCE,
    catastrophe_line,
    line_from_report,
    size_factor,
)
from ruin_core.errors import InvalidInput
from ruin_core.filings.filing import Filing, Reported
from ruin_core.laws import Exponential
from ruin_core.precision import round_up
from ruin_core.reinsurance.cover import QUOTA_SHARE
from ruin_core.scenario import Scenario

# Illustrations for what no filing says.
USUAL_YEARS, YEARLY_LIMIT = 5, 0.005
USUAL_INFLATION, USUAL_TAX, USUAL_RETURN, USUAL_VOLATILITY = 0.02, 0.2, 0.03, 0.035
UNITS = (1.0, 1e3, 1e6)
_FLOORS = (0.8e6, 20e6)  # in euros: from a captive's to a composite's, with room for a rough exchange rate


def starting_limit(years: float) -> float:
    return round(YEARLY_LIMIT * years, 6)


def likely_unit(filing: Filing) -> float | None:
    """The one that makes the filed floor a legal one."""
    floor, euro = filing.solvency and filing.solvency.floor, euro_rate(filing.currency, filing.euro)
    return next((unit for unit in UNITS if floor and euro and _FLOORS[0] <= floor * unit / euro <= _FLOORS[1]), None)


def start(filing: Filing, name: str = "", years: float = USUAL_YEARS) -> Scenario[Company]:
    """The filing must be whole: with its own funds, its currency's worth, and every figure of every line."""
    unit, euro, filed = filing.unit or 1.0, euro_rate(filing.currency, filing.euro), filing.solvency or Solvency()
    if euro is None or filing.capital is None:
        raise InvalidInput("A company needs its own funds, and the worth of a euro in its currency.")
    if filed.floor and likely_unit(filing) != unit:
        raise InvalidInput(
            f"The filed floor of the MCR, {filed.floor:,.0f}, would then be {filed.floor * unit / euro:,.0f} euros, "
            "and the law’s are from 1.3 to 8 million. Check the currency, the worth of a euro, and the unit."
        )
    cost_cv = LARGE_COST_CV * size_factor(unit * sum(row.premium or 0 for row in filing.lines), euro)
    lines = [_line(row, unit, cost_cv, euro) for row in filing.lines]
    if filing.catastrophe:
        lines.append(catastrophe_line(unit * filing.catastrophe))
    parts: dict[str, Any] = {key: unit * amount for key, amount in filed.entered.items()}
    solvency = Solvency(**parts, floor=unit * filed.floor if filed.floor else euro * euro_floor(lines))
    company = Company(
        lines=tuple(lines),
        requirement=filing.requirement and unit * filing.requirement,
        solvency=solvency,
        cost_cv=cost_cv,
        persistence=PERSISTENCE,
        inflation=USUAL_INFLATION,
        tax=USUAL_TAX,
        investments=_investments(lines, unit * filing.capital, filing.invested and unit * filing.invested, solvency),
        euro=euro,
        catastrophes_unknown=filing.catastrophe is None and any(x.segment in PROPERTY and x.premium for x in lines),
    )
    company = with_other_risk(company)
    company = replace(company, origins=_origins(filing, company, unit))
    return Scenario(company, unit * filing.capital, name, filing.currency, horizon=years, target=starting_limit(years))


def _origins(filing: Filing, company: Company, unit: float) -> Origins:
    solvency, assets = filing.solvency or Solvency(), company.assets
    amounts = [filing.capital, filing.requirement, filing.invested, solvency.floor, *solvency.entered.values()]
    amounts += [amount for row in filing.lines for amount in (row.premium, row.reserves)]
    filed = [unit * amount for amount in amounts if amount is not None]
    started = [company.cost_cv, company.other_risk, assets.amount, assets.volatility, company.filed.floor or 0.0]
    for row in filing.lines:
        for ratio in filter(None, (row.loss_ratio, row.expenses)):
            (started if ratio in row.adjusted else filed).append(ratio)
    return Origins(filed=tuple(filed), started=tuple(started))


def _line(row: Reported, unit: float, cost_cv: float, euro: float) -> Line:
    if not row.segment or row.reserves is None or row.premium is None or not (row.premium or row.reserves):
        raise InvalidInput(
            f"“{row.name}” needs a segment, and a premium or reserves. Catastrophes have a box of their own."
        )
    premium, reserves, expenses = unit * row.premium, unit * row.reserves, row.expenses or 0.0
    line = line_from_report(
        row.name,
        row.segment,
        premium or reserves,
        row.loss_ratio or 1,
        expenses,
        reserves,
        row.claim_rate,
        cost_cv,
        euro,
    )
    if not premium:
        return replace(line, premium=0, claim_rate=MIN_CLAIM_RATE, claim_size=Exponential(line.claim_size.mean))
    # The gross line has the net book's ratios, so this gives back the net result.
    ceded = Cover(kind=QUOTA_SHARE, retention=row.kept, commission=expenses, stands_in=True)
    return replace(line, reinsurance=(ceded,)) if row.kept < 1 else line


def _investments(lines: list[Line], capital: float, filed: float | None, solvency: Solvency) -> Investments:
    """A composite's filed investments include those of its life business, which the lines leave out."""
    funds = capital + sum(line.reserves for line in lines)
    amount = funds if filed is None else min(filed, funds + sum(line.premium * line.kept_share for line in lines) / 2)
    volatility = min(solvency.market / NORMAL_SCORE / amount, 1.0) if solvency.market and amount else USUAL_VOLATILITY
    return Investments(amount=amount, mean_return=USUAL_RETURN, volatility=volatility)


def with_other_risk(company: Company) -> Company:
    """As much as brings its 1-in-200 loss, before expected profit, up to an entered SCR before deferred tax."""
    filed = (company.requirement or 0.0) + (company.filed.deferred_tax or 0.0)

    @cache
    def shortfall(variance: float) -> float:
        return filed - unexpected_loss(replace(company, other_risk=math.sqrt(variance)), LEVEL)

    if not company.requirement or shortfall(0.0) <= 0:
        return replace(company, other_risk=0.0)
    most = (1.1 * filed / NORMAL_SCORE) ** 2
    variance = optimize.brentq(shortfall, 0.0, most, xtol=1e-4 * most)
    return replace(company, other_risk=round_up(math.sqrt(variance + 3e-4 * most)))
