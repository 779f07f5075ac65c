"""The view, and the comparison of models, that suit a scenario."""

from collections.abc import Sequence
from typing import Any

from ruin_core import Model
from ruin_core.decisions.advice import insurer_of
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.scenario import AnyScenario
from ruinboard.content.board.beside_models import BesideModels
from ruinboard.content.board.compare import Comparison
from ruinboard.content.claim_by_claim.model_view import ModelView
from ruinboard.content.company.company_view import CompanyView
from ruinboard.content.view import View

_VIEWS: dict[type[Insurer[Any]], type[View[Any]]] = {ModelInsurer: ModelView, CompanyInsurer: CompanyView}
_COMPARISONS: dict[type[Insurer[Any]], type[Comparison]] = {ModelInsurer: Comparison, CompanyInsurer: BesideModels}


def view_of(scenario: AnyScenario, calculator: Calculator) -> View[Insurer[Any]]:
    insurer = insurer_of(scenario, calculator)
    return _VIEWS[type(insurer)](insurer)


def comparison_of(insurer: Insurer[Any], models: Sequence[Model]) -> Comparison:
    return _COMPARISONS[type(insurer)](insurer, models)
