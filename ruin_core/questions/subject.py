"""A decision can rest on a model's theory or on a simulation of it; these steps treat both alike."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias, TypeVar

from ruin_core.arrays import Floats
from ruin_core.checks import instance, number
from ruin_core.errors import NoAnswer, NoTheory, NothingSuffices
from ruin_core.estimate import Estimate
from ruin_core.models import Model
from ruin_core.simulation import Simulation

T = TypeVar("T")
Subject: TypeAlias = Model | Simulation

DEFAULT_TARGET = 0.005
WIDEST_DOUBT = 0.05  # theory that cannot place a requirement within this share of it leaves it to simulation
_SCOUT_SHARE, _FEWEST_SCOUTS = 12, 500  # of the paths
_BUDGET_SHARE, _LEAST_BUDGET = 4, 1e5  # a scout may take as long as any path, so it is sampled in the same way


def checked_target(target: float) -> float:
    return number("target", target, low=1e-12, high=0.999)


def model_of(subject: Subject) -> Model:
    return instance("model", subject.model if isinstance(subject, Simulation) else subject, Model)  # type: ignore[type-abstract]


def with_model(subject: Subject, model: Model) -> Subject:
    return replace(subject, model=model) if isinstance(subject, Simulation) else model


def ruin(subject: Subject, capital: Floats, horizon: float | None) -> Estimate[Floats]:
    return subject.ruin_probability(capital) if horizon is None else subject.ruin_by_horizon(capital, horizon)


def theory_else_simulation(question: Callable[[Subject], T], simulation: Simulation) -> T:
    try:
        return question(model_of(simulation))
    except NoTheory:
        return question(simulation)


def scouted(simulation: Simulation, search: Callable[[Simulation], T]) -> T:
    """A rough search with a share of the paths, and of the budget unless that is too little."""
    few = replace(simulation, paths=max(simulation.paths // _SCOUT_SHARE, min(simulation.paths, _FEWEST_SCOUTS)))
    try:
        return search(replace(few, budget=max(simulation.budget / _BUDGET_SHARE, _LEAST_BUDGET)))
    except NothingSuffices:
        raise
    except NoAnswer:
        return search(few)
