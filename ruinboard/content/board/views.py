"""The view that suits a scenario."""

from typing import Any

from ruin_core.decisions.advice import insurer_of
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.scenario import AnyScenario
from ruinboard.content.claim_by_claim.model_view import ModelView
from ruinboard.content.company.company_view import CompanyView
from ruinboard.content.view import View

_VIEWS: dict[type[Insurer[Any]], type[View[Any]]] = {ModelInsurer: ModelView, CompanyInsurer: CompanyView}


def view_of(scenario: AnyScenario, calculator: Calculator) -> View[Insurer[Any]]:
    insurer = insurer_of(scenario, calculator)
    return _VIEWS[type(insurer)](insurer)
