"""Invented companies to start from. Their swings are the starting values that a filing would get."""

from dataclasses import replace

from ruin_core import Company, Cover, Line, Pareto, Scenario, Solvency
from ruin_core.company import Dividends, Investments, line_from_report
from ruin_core.company.starting_values import LARGE_COST_CV, PERSISTENCE, size_factor
from ruin_core.filings.starting import starting_limit


def _line(name: str, segment: str, figures: tuple[float, ...], *covers: Cover, cost_cv: float = LARGE_COST_CV) -> Line:
    premium, loss_ratio, expenses, reserves, claims = figures
    line = line_from_report(name, segment, premium, loss_ratio, expenses, reserves, claims, cost_cv, euro=1)
    return replace(line, reinsurance=covers)


def _example(name: str, capital: float, years: int, company: Company) -> Scenario[Company]:
    company = replace(company, persistence=PERSISTENCE, euro=1)
    return Scenario(company, capital, f"{name} (invented)", "EUR", horizon=years, target=starting_limit(years))


_MUTUAL = Company(
    lines=(
        _line(
            "Motor liability",
            "motor_liability",
            (60e6, 0.715, 0.24, 85e6, 11_000),
            Cover(kind="excess_of_loss", retention=1e6, price=0.6e6),
        ),
        _line("Own damage", "other_motor", (30e6, 0.63, 0.28, 5e6, 9_500)),
        _line(
            "Homes",
            "property",
            (28e6, 0.43, 0.32, 9e6, 3_000),
            Cover(kind="quota_share", retention=0.7, commission=0.3),
        ),
        Line(
            name="Storms",
            segment="property",
            premium=0,
            claim_rate=0.5,
            claim_size=Pareto(1.8, 5e6),
            reinsurance=(Cover(kind="excess_of_loss", retention=6e6, limit=80e6, price=2.4e6),),
        ),
    ),
    requirement=55e6,
    cost_cv=LARGE_COST_CV,
    growth=0.03,
    inflation=0.025,
    tax=0.19,
    dividends=Dividends(payout=0.4, ceiling=180e6),
    investments=Investments(amount=220e6, mean_return=0.03, volatility=0.035),
)

_CAPTIVE_COST_CV = round(LARGE_COST_CV * size_factor(5.2e6, 1), 3)
_CAPTIVE = Company(
    lines=(
        _line(
            "Liability",
            "liability",
            (5.2e6, 0.69, 0.1, 0, 400),
            Cover(kind="excess_of_loss", retention=5e5, loading=0.4),
            Cover(kind="stop_loss", retention=4e6, limit=2e6, loading=0.8),
            cost_cv=_CAPTIVE_COST_CV,
        ),
    ),
    cost_cv=_CAPTIVE_COST_CV,
    solvency=Solvency(floor=1.3e6),  # that of a captive reinsurer
    investments=Investments(amount=8e6, mean_return=0.02, volatility=0.02),
)

_MOTOR = Company(
    lines=(
        _line("Motor liability", "motor_liability", (72e6, 0.72, 0.24, 95e6, 13_000)),
        _line("Own damage", "other_motor", (40e6, 0.66, 0.27, 8e6, 12_000)),
    ),
    cost_cv=LARGE_COST_CV,
    growth=0.02,
    inflation=0.02,
    tax=0.19,
    dividends=Dividends(payout=0.3),
    investments=Investments(amount=180e6, mean_return=0.03, volatility=0.035),
)

MUTUAL = _example("A mutual", 125e6, 5, _MUTUAL)
CAPTIVE = _example("A captive", 2.9e6, 3, _CAPTIVE)
MOTOR_INSURER = _example("A motor insurer", 105e6, 5, _MOTOR)
COMPANIES = {scenario.name: scenario for scenario in (MUTUAL, CAPTIVE, MOTOR_INSURER)}
