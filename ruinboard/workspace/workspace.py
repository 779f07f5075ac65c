"""Everything a visitor has set, as one value."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ruin_core import Classical, QuotaShare, Scenario
from ruin_core.decisions import Stress
from ruin_core.models import MODELS, Model, as_classical
from ruinboard.content.board.reinsurance import USUAL_REINSURER_LOADING
from ruinboard.content.board.stresses import STANDARD_STRESSES
from ruinboard.content.figures import Sampling


@dataclass(frozen=True)
class Workspace:
    """One insurer, seen through any of the models.

    Attributes:
        base: The sidebar's scenario. Its model is always classical.
        board_model: The name of the model that the Board pages use.
        variants: The other models that were loaded or edited, each with the averages of `base`.
        pinned: A scenario kept for comparison.
        quote: The margin that a reinsurer would ask, while no treaty is in force.
    """

    base: Scenario
    board_model: str = Classical.name
    variants: tuple[Model, ...] = ()
    pinned: Scenario | None = None
    stresses: tuple[Stress, ...] = STANDARD_STRESSES
    quote: float = USUAL_REINSURER_LOADING
    sampling: Sampling = field(default_factory=Sampling)

    @property
    def reinsurer_loading(self) -> float:
        return self.base.reinsurance.loading if self.base.reinsurance else self.quote

    @property
    def insurer(self) -> Classical:
        return as_classical(self.base.model)

    def model(self, name: str) -> Model:
        if name == Classical.name:
            return self.base.model
        stored = next((model for model in self.variants if model.name == name), None)
        return stored or MODELS[name].like(self.insurer, self.base.year)

    def scenario(self, name: str | None = None) -> Scenario:
        """The insurer under the named model; by default the Board's."""
        return replace(self.base, model=self.model(name or self.board_model))

    def changed(self, **fields: Any) -> Self:
        """With other values for the scenario's capital, name, treaty and so on."""
        return replace(self, base=replace(self.base, **fields))

    def loaded(self, scenario: Scenario) -> Self:
        """Starting afresh from `scenario`, which `self.scenario()` then gives back exactly."""
        model = scenario.model
        variants = () if isinstance(model, Classical) else (model,)
        return replace(
            self, base=replace(scenario, model=as_classical(model)), board_model=model.name, variants=variants
        )

    def with_insurer(self, insurer: Classical) -> Self:
        """Each model keeps its own assumptions and follows the new claims and premium."""
        return replace(self.changed(model=insurer), variants=tuple(model.matching(insurer) for model in self.variants))

    def with_loading(self, loading: float) -> Self:
        variants = tuple(model.with_loading(loading) for model in self.variants)
        return replace(self.changed(model=self.insurer.with_loading(loading)), variants=variants)

    def with_reinsurer_loading(self, loading: float) -> Self:
        repriced = replace(self.base.reinsurance or QuotaShare(1, 0), loading=loading)  # Also checks the number.
        return replace(self.changed(reinsurance=self.base.reinsurance and repriced), quote=repriced.loading)

    def with_model(self, model: Model) -> Self:
        """If the edited model has other averages, they become the insurer's."""
        if isinstance(model, Classical):
            return self.with_insurer(model)
        others = replace(self, variants=tuple(other for other in self.variants if other.name != model.name))
        if not same_averages(as_classical(model), self.insurer):
            others = others.with_insurer(as_classical(model))
        return replace(others, variants=(*others.variants, model))


def same_averages(first: Classical, second: Classical) -> bool:
    return (
        math.isclose(first.premium_rate, second.premium_rate)
        and math.isclose(first.claim_rate, second.claim_rate)
        and math.isclose(first.claim_size.mean, second.claim_size.mean)
    )
