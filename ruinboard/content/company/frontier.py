"""The pairs of capital and premium at which a company just meets the limit."""

import math
from dataclasses import replace

import numpy as np

from ruin_core import Company, NoAnswer, RuinError
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.estimate import Whole
from ruin_core.progress import Progress, unreported
from ruin_core.results import Result, caught, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import ranges

MEANING_OF_MARGIN = (
    "The margin is what premiums leave after expenses and reinsurance, over the expected net claims. "
    "Every line’s premium moves by the same share."
)
_POINTS = 13


def _at_no_margin(company: Company) -> Company:
    """Rounded, because the margin slider moves the premiums' last digits, and the frontier should be found again."""
    lines = company.with_loading(0).lines
    return replace(company, lines=tuple(replace(line, premium=float(f"{line.premium:.8g}")) for line in lines))


def _trace(
    company: Company, margins: tuple[float, ...], target: float, years: int, progress: Progress = unreported
) -> dict[float, float]:
    found, reason = {}, ""
    for index, margin in enumerate(margins):
        progress(index / len(margins))
        try:
            found[margin] = company.with_loading(margin).required_capital(target, years).value
        except RuinError as error:
            reason = str(error)
    if not found:
        raise NoAnswer(f"At no margin up to {wording.percent(margins[-1])} can the limit be met. {reason}")
    return found


def chart(found: CompanyInsurer) -> Result[Chart]:
    return caught(_chart, found)


def _chart(found: CompanyInsurer) -> Chart:
    scenario, margin = found.scenario, found.scenario.model.loading
    bare, plan = _at_no_margin(scenario.model), (scenario.target, scenario.whole_years)
    ends = min(-0.1, math.floor(10 * margin - 0.2) / 10), max(0.3, math.ceil(12 * margin) / 10)
    margins = tuple(np.linspace(*ends, _POINTS).tolist())
    curve = needed(found.calculator.later("Tracing the frontier", _trace, bare, margins, *plan))
    points = sorted(
        (curve | ({margin: found.required_capital.value} if isinstance(found.required_capital, Whole) else {})).items()
    )
    x, y = np.array(points).T
    top = 1.25 * max(scenario.capital, found.requirement or 0, float(np.median(y)), y[x >= margin].max(initial=0))
    top = max(top, min(y.max(), 2 * top)) or scenario.model.expected_claims
    floor = np.maximum(y, found.requirement or 0)
    zone = "Inside the limit and above today’s requirement" if found.requirement else "Inside the limit"
    required = [Marker("Requirement", y=found.requirement, colour="orange")] if found.requirement else []
    return Chart(
        "Capital and premium can stand in for each other",
        Axis("Safety margin on expected claims", "percent", low=ends[0], high=ends[1]),
        Axis(ranges.titled("Starting capital", scenario.currency), low=0, high=top),
        [
            Series("band", zone, x, low=floor, high=np.maximum(floor, top), colour="sky"),
            Series("theory", f"Ruin just meets the {wording.percent(scenario.target)} limit", x, y),
        ],
        f"Capital needed goes from {wording.money(y[0], scenario.currency)} at a margin of {wording.percent(x[0])} "
        f"to {wording.money(y[-1], scenario.currency)} at {wording.percent(x[-1])}.",
        [*required, Marker("Today", margin, scenario.capital)],
    )
