"""Invented companies to start from."""

from ruin_core import Company, Cover, Gamma, Line, Lognormal, Pareto, Scenario, Solvency
from ruin_core.company import Dividends, Investments, line_from_report

_MUTUAL = Company(
    lines=(
        Line(
            name="Motor liability",
            segment="motor_liability",
            premium=60e6,
            expenses=0.24,
            claim_rate=11_000,
            claim_size=Lognormal(6.639683563106996, 1.8050198165176699),
            frequency_cv=0.06,
            reserves=85e6,
            reserve_cv=0.08,
            reinsurance=(Cover(kind="excess_of_loss", retention=1e6, price=0.6e6),),
        ),
        Line(
            name="Own damage",
            segment="other_motor",
            premium=30e6,
            expenses=0.28,
            claim_rate=9_500,
            claim_size=Gamma(0.8, 0.0004),
            frequency_cv=0.07,
            reserves=5e6,
            reserve_cv=0.07,
        ),
        Line(
            name="Homes",
            segment="property",
            premium=28e6,
            expenses=0.32,
            claim_rate=3_000,
            claim_size=Lognormal(6.488590683779916, 1.9002415406058841),
            frequency_cv=0.1,
            reserves=9e6,
            reserve_cv=0.1,
            reinsurance=(Cover(kind="quota_share", retention=0.7, commission=0.3),),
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
    requirement=45e6,
    cost_cv=0.04,
    growth=0.03,
    inflation=0.025,
    tax=0.19,
    dividends=Dividends(payout=0.4, ceiling=110e6),
    investments=Investments(amount=190e6, mean_return=0.03, volatility=0.035),
)

_CAPTIVE = Company(
    lines=(
        Line(
            name="Liability",
            segment="liability",
            premium=5.2e6,
            expenses=0.1,
            claim_rate=40,
            claim_size=Lognormal(10.256272402815378, 1.5174271293851465),
            frequency_cv=0.2,
            reinsurance=(
                Cover(kind="excess_of_loss", retention=5e5, loading=0.4),
                Cover(kind="stop_loss", retention=4e6, limit=2e6, loading=0.8),
            ),
        ),
    ),
    cost_cv=0.05,
    solvency=Solvency(floor=1.3e6),  # that of a captive reinsurer
    investments=Investments(amount=8e6, mean_return=0.02, volatility=0.02),
)

_MOTOR = Company(
    lines=(
        line_from_report("Motor liability", "motor_liability", 72e6, 0.72, 0.24, 95e6, 13_000, cost_cv=0.04),
        line_from_report("Own damage", "other_motor", 40e6, 0.66, 0.27, 8e6, 12_000, cost_cv=0.04),
    ),
    cost_cv=0.04,
    growth=0.02,
    inflation=0.02,
    tax=0.19,
    dividends=Dividends(payout=0.3),
    investments=Investments(amount=180e6, mean_return=0.03, volatility=0.035),
)

MUTUAL = Scenario(_MUTUAL, 75e6, "A mutual (invented)", "EUR", horizon=5)
CAPTIVE = Scenario(_CAPTIVE, 2.7e6, "A captive (invented)", "EUR", horizon=3)
MOTOR_INSURER = Scenario(_MOTOR, 95e6, "A motor insurer (invented)", "EUR", horizon=5)
COMPANIES = {scenario.name: scenario for scenario in (MUTUAL, CAPTIVE, MOTOR_INSURER)}
