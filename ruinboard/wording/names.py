"""What laws, models, approximations and treaties are called."""

import math

from ruin_core import Law, QuotaShare
from ruin_core.decisions import Treaty
from ruinboard.wording.numbers import money, percent

MODEL_NAMES = {
    "classical": "Classical",
    "interest": "Interest on capital",
    "renewal": "Uneven arrivals",
    "random_premiums": "Random premiums",
    "regimes": "Good and bad times",
    "dependent": "Dependent arrivals",
    "saturating": "Saturating premiums",
}

LAW_NAMES = {
    "uniform": "Uniform",
    "exponential": "Exponential",
    "gamma": "Gamma (Erlang)",
    "hyperexponential": "Hyperexponential",
    "lognormal": "Lognormal",
    "pareto": "Pareto",
    "weibull": "Weibull",
    "constant": "Constant",
    "empirical": "Empirical",
}

APPROXIMATION_NAMES = {
    "adjustment": "(i) Adjustment coefficient",
    "mean_loss": "(ii) Mean largest loss",
    "erlang2": "Erlang-2 claims",
    "lundberg": "Lundberg's bound",
    "cramer_lundberg": "Cramér–Lundberg",
    "de_vylder": "De Vylder",
    "subexponential": "Heavy-tail asymptote",
}


def law(value: Law, unit: str = "") -> str:
    """'Uniform, average 16,000 PLZ, standard deviation 3,460 PLZ'."""
    spread = money(math.sqrt(value.variance), unit)
    return f"{LAW_NAMES[value.name]}, average {money(value.mean, unit)}, standard deviation {spread}"


def treaty(value: Treaty, currency: str = "") -> str:
    if isinstance(value, QuotaShare):
        return f"quota share, keeping {percent(value.retention)} of every claim"
    return f"excess of loss, paying at most {money(value.retention, currency)} of any claim"
