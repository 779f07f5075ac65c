"""The claim-by-claim ruin models."""

from ruin_core.models.base import Model
from ruin_core.models.classical import Classical, as_classical
from ruin_core.models.dependent import Dependent, Environment, GammaIntensities
from ruin_core.models.interest import Interest
from ruin_core.models.perturbed import Perturbed
from ruin_core.models.random_premiums import RandomPremiums
from ruin_core.models.regimes import Regimes, State
from ruin_core.models.renewal import Renewal
from ruin_core.models.saturating import Saturating

MODELS: dict[str, type[Model]] = {
    model.name: model
    for model in (Classical, Interest, Renewal, RandomPremiums, Regimes, Dependent, Saturating, Perturbed)
}

__all__ = [
    "MODELS",
    "Classical",
    "Dependent",
    "Environment",
    "GammaIntensities",
    "Interest",
    "Model",
    "Perturbed",
    "RandomPremiums",
    "Regimes",
    "Renewal",
    "Saturating",
    "State",
    "as_classical",
]
