"""Distributions of claim sizes, premium sizes and waiting times."""

from ruin_core.laws.base import Law
from ruin_core.laws.capped import Capped
from ruin_core.laws.discrete import Constant, Discrete, Empirical
from ruin_core.laws.exponential import Exponential, Gamma, Hyperexponential
from ruin_core.laws.long_tailed import Lognormal, Pareto, Weibull
from ruin_core.laws.mixture import Mixture
from ruin_core.laws.uniform import Uniform

LAWS: dict[str, type[Law]] = {
    law.name: law
    for law in (Exponential, Gamma, Hyperexponential, Uniform, Lognormal, Pareto, Weibull, Constant, Empirical, Mixture)
}

__all__ = [
    "LAWS",
    "Capped",
    "Constant",
    "Discrete",
    "Empirical",
    "Exponential",
    "Gamma",
    "Hyperexponential",
    "Law",
    "Lognormal",
    "Mixture",
    "Pareto",
    "Uniform",
    "Weibull",
]
