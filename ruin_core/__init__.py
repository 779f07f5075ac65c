"""Ruin theory for insurers: claim-by-claim models and the whole company, computed and simulated.

The names below, and those of `ruin_core.claims`, are the public API. All else may change between releases.
"""

from ruin_core.company import Company, CompanySimulation, Cover, Dividends, Investments, Line, Solvency, Step
from ruin_core.decisions.advice import advise
from ruin_core.decisions.retention import best_retention
from ruin_core.errors import InvalidInput, NoAnswer, NoTheory, RuinError
from ruin_core.estimate import Estimate
from ruin_core.laws import (
    Burr,
    Constant,
    Empirical,
    Exponential,
    Gamma,
    Hyperexponential,
    Law,
    Layer,
    Lognormal,
    Mixture,
    Pareto,
    PhaseType,
    ReturnPeriods,
    SinglePareto,
    Spliced,
    Uniform,
    Weibull,
)
from ruin_core.models import (
    Classical,
    Dependent,
    Environment,
    GammaIntensities,
    Interest,
    Model,
    Perturbed,
    RandomPremiums,
    Regimes,
    Renewal,
    Saturating,
    State,
)
from ruin_core.questions.capital import required_capital
from ruin_core.questions.premium import required_premium
from ruin_core.reinsurance.treaties import ExcessOfLoss, QuotaShare
from ruin_core.scenario import Scenario
from ruin_core.simulation import Simulation

__all__ = [
    "Burr",
    "Classical",
    "Company",
    "CompanySimulation",
    "Constant",
    "Cover",
    "Dependent",
    "Dividends",
    "Empirical",
    "Environment",
    "Estimate",
    "ExcessOfLoss",
    "Exponential",
    "Gamma",
    "GammaIntensities",
    "Hyperexponential",
    "Interest",
    "InvalidInput",
    "Investments",
    "Law",
    "Layer",
    "Line",
    "Lognormal",
    "Mixture",
    "Model",
    "NoAnswer",
    "NoTheory",
    "Pareto",
    "Perturbed",
    "PhaseType",
    "QuotaShare",
    "RandomPremiums",
    "Regimes",
    "Renewal",
    "ReturnPeriods",
    "RuinError",
    "Saturating",
    "Scenario",
    "Simulation",
    "SinglePareto",
    "Solvency",
    "Spliced",
    "State",
    "Step",
    "Uniform",
    "Weibull",
    "advise",
    "best_retention",
    "required_capital",
    "required_premium",
]
