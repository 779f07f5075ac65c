"""The pairs of capital and premium at which a company just meets its appetite."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ruin_core import Company, NoAnswer, Scenario
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.company_need import capital_need
from ruin_core.progress import Progress, reporting, unreported
from ruin_core.results import Result, caught, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import ranges

MEANING_OF_MARGIN = (
    "The margin is what premiums leave after expenses and reinsurance, over the expected net claims. "
    "Every line’s premium moves by the same share."
)
_POINTS = 9


def _at_no_margin(scenario: Scenario[Company]) -> Scenario[Company]:
    """Rounded, because the margin slider moves the last digits, and the frontier should be found again."""

    def rounded(amount: float) -> float:
        return float(f"{amount:.8g}")

    company = scenario.model.with_loading(0)
    lines = tuple(replace(line, premium=rounded(line.premium)) for line in company.lines)
    parts: dict[str, Any] = {name: rounded(amount) for name, amount in company.filed.entered.items()}
    whole = company.requirement and rounded(company.requirement)
    company = replace(company, lines=lines, requirement=whole, solvency=replace(company.filed, **parts))
    return replace(scenario, model=company, capital=0)


def _trace(
    scenario: Scenario[Company], margins: tuple[float, ...], progress: Progress = unreported
) -> dict[float, float]:
    needs = {
        margin: capital_need(replace(scenario, model=scenario.model.with_loading(margin)), as_planned=True).amount
        for margin in reporting(margins, progress)
    }
    if not (found := {margin: amount for margin, amount in needs.items() if math.isfinite(amount)}):
        raise NoAnswer(
            f"At no margin up to {wording.percent(margins[-1])} is any capital enough with this dividend ceiling."
        )
    return found


def chart(found: CompanyInsurer) -> Result[Chart]:
    return caught(_chart, found)


def _chart(found: CompanyInsurer) -> Chart:
    scenario, margin = found.scenario, found.scenario.model.loading
    ends = min(-0.1, math.floor(10 * margin - 0.2) / 10), max(0.3, math.ceil(12 * margin) / 10)
    margins = tuple(np.linspace(*ends, _POINTS).tolist())
    curve = needed(found.calculator.later("Tracing the frontier", _trace, _at_no_margin(found.lawful), margins))
    own = found.need(as_planned=True).amount
    x, y = np.array(sorted((curve | ({margin: own} if math.isfinite(own) else {})).items())).T
    top = 1.25 * max(scenario.capital, float(np.median(y)), y[x >= margin].max(initial=0))
    top = max(top, min(y.max(), 2 * top)) or scenario.model.expected_claims
    return Chart(
        "Capital and premium can stand in for each other",
        Axis("Safety margin on expected claims", "percent", low=ends[0], high=ends[1]),
        Axis(ranges.titled("Starting capital", scenario.currency), low=0, high=top),
        [
            Series("band", "Inside the appetite", x, low=y, high=np.maximum(y, top), colour="sky"),
            Series("theory", "Just meets it", x, y),
        ],
        f"Capital needed goes from {wording.money(y[0], scenario.currency)} at a margin of {wording.percent(x[0])} "
        f"to {wording.money(y[-1], scenario.currency)} at {wording.percent(x[-1])}.",
        [Marker("You", margin, scenario.capital)],
    )
