"""What each model's page shows beyond the layout that they share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from ruin_core import Model, Scenario
from ruinboard.content.presets import POLISH_INSURER

M = TypeVar("M", bound=Model)


def presets(kind: type[Model], examples: Iterable[Scenario]) -> dict[str, Scenario]:
    """The Polish insurer under this model, then the model's own examples."""
    polish = replace(POLISH_INSURER, model=kind.like(POLISH_INSURER.model.insurer, POLISH_INSURER.year))
    return {scenario.name: scenario for scenario in (polish, *examples)}


def expected(kind: type[M], model: Model) -> M:
    """A page's scenario always holds that page's model."""
    if not isinstance(model, kind):
        raise TypeError(f"Expected a {kind.name} model, not {model.name}.")
    return model
