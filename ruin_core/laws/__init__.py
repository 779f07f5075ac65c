"""Distributions of claim sizes, premium sizes and waiting times."""

from ruin_core.laws.base import Law, with_average
from ruin_core.laws.capped import Capped
from ruin_core.laws.discrete import Constant, Discrete, Empirical
from ruin_core.laws.exponential import Exponential, Gamma, Hyperexponential
from ruin_core.laws.layer import Layer
from ruin_core.laws.long_tailed import Lognormal, Pareto, Weibull
from ruin_core.laws.mixture import Mixture
from ruin_core.laws.phase_type import PhaseType
from ruin_core.laws.power_tails import Burr, SinglePareto
from ruin_core.laws.return_periods import ReturnPeriods
from ruin_core.laws.spliced import Spliced
from ruin_core.laws.uniform import Uniform

# A `Layer` is not among them: in a file it is two more keys of its law.
LAWS: dict[str, type[Law]] = {
    law.name: law
    for law in (
        *(Exponential, Gamma, Hyperexponential, Uniform, Lognormal, Pareto, Weibull, Constant, Empirical),
        *(Mixture, PhaseType, SinglePareto, Burr, Spliced, ReturnPeriods),
    )
}

__all__ = [
    "LAWS",
    "Burr",
    "Capped",
    "Constant",
    "Discrete",
    "Empirical",
    "Exponential",
    "Gamma",
    "Hyperexponential",
    "Law",
    "Layer",
    "Lognormal",
    "Mixture",
    "Pareto",
    "PhaseType",
    "ReturnPeriods",
    "SinglePareto",
    "Spliced",
    "Uniform",
    "Weibull",
    "with_average",
]
