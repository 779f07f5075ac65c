"""Where a company stands against its limit and its requirement. Every verdict on it comes from here."""

from dataclasses import replace

from ruin_core import Company, Scenario, precision
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.company_need import WORRYING_BREACH, first_requirement
from ruin_core.estimate import Whole
from ruin_core.precision import Status
from ruin_core.results import is_hopeless
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.figures import Answer, Figure

RUIN, BREACH, NEEDED = "ruin_by_horizon", "breach_by_horizon", "required_capital_by_horizon"
MEANING_OF_RUIN = (
    "A company is ruined if its capital is below zero at the end of any year of the plan, and the limit applies to "
    "that. Years are independent, management does not react to a loss, and reinsurers always pay. Operational, "
    "liquidity and currency risks are left out."
)

_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def plan(scenario: Scenario[Company]) -> str:
    """'the five-year plan'."""
    count = scenario.whole_years
    return f"the {_COUNTS[count - 1] if count <= len(_COUNTS) else count}-year plan"


def _risks(company: Company) -> dict[str, bool]:
    return {
        "the luck of claims": True,
        "bad years": bool(company.cost_cv or any(line.frequency_cv for line in company.lines)),
        "reserves": any(line.reserves and (line.reserve_cv or company.cost_cv) for line in company.lines),
        "investments": company.assets.deviation > 0,
    }


def scope(company: Company) -> str:
    risks = _risks(company)
    text = f"Risks counted: {wording.listed([name for name, counted in risks.items() if counted])}."
    if missing := [name for name, counted in risks.items() if not counted]:
        text += f" Not counted, as no risk was entered for them: {wording.listed(missing)}."
    text += " Catastrophes count only as entered in the lines."
    if company.requirement is None and first_requirement(company):
        text += " No requirement was entered, so the standard formula’s figure, one part of the SCR, stands in."
    return text


def judged(found: CompanyInsurer, sentence: str, verdict: str, status: Status) -> Answer:
    """A verdict on the limit, with whatever keeps it from being an all-clear."""
    scenario, worries = found.scenario, []
    if found.is_below_requirement:
        required = wording.money(found.requirement or 0, scenario.currency)
        worries.append(f"the capital is already below the {required} required")
    elif found.breach_worries and status == "inside":
        worries.append(f"the chance of falling below the required capital is over {wording.odds(WORRYING_BREACH)}")
    if found.yearly_loss:
        loss = wording.money(found.yearly_loss, scenario.currency)
        worries.append(f"the company expects to lose {loss} next year, which no capital cures")
    if status == "inside" and not _risks(scenario.model)["bad years"]:
        worries.append("bad years are not counted")
    if worries:
        said = wording.listed(worries)
        verdict += f" But {said}." if status == "inside" else f" {wording.capitalised(said)}."
        status = "outside" if found.is_below_requirement or status == "outside" else "unsure"
    return Answer(sentence, verdict, status, scope(scenario.model))


def answer(found: CompanyInsurer) -> Answer:
    scenario, ruin = found.scenario, found.ruin
    opening = f"Over {plan(scenario)}, the chance of"
    if not isinstance(ruin, Whole):
        return Answer.lacking(ruin, f"{opening} ruin cannot be worked out.")
    sentence = f"{opening} ruin is {wording.estimate(ruin)}."
    if found.requirement and isinstance(found.breach, Whole):
        event = "ending a year below" if found.is_below_requirement else "falling below"
        breach = wording.estimate(found.breach)
        sentence = f"{opening} {event} the required capital is {breach}, and of ruin {wording.estimate(ruin)}."
    verdict = wording.verdict(ruin, scenario.target, "Ruin")
    return judged(found, sentence, verdict, precision.status(ruin, scenario.target))


def breach_figure(found: CompanyInsurer) -> Figure:
    label = "Below the requirement"
    if found.requirement is None:
        return Figure(label, "–", "there is no requirement")
    span = wording.period(found.scenario.whole_years, 1)
    return replace(figures.figure(found.scenario, BREACH, found.breach, f"chance within {span}"), label=label)


def capital_figure(found: CompanyInsurer) -> Figure:
    scenario, label = found.scenario, "Capital needed for your limit"
    held = f"you hold {wording.money(scenario.capital, scenario.currency)}"
    if is_hopeless(found.required_capital):
        return Figure(label, "None is enough", "with this dividend ceiling")
    return replace(figures.figure(scenario, NEEDED, found.required_capital, held), label=label)


def profit_figure(found: CompanyInsurer) -> Figure:
    if not isinstance(found.profit, Whole):
        return Figure("Expected profit", "No answer")
    amount = abs(found.profit.value) if abs(found.profit.value) > found.profit.error else 0.0
    label = "Expected loss" if found.yearly_loss else "Expected profit"
    return Figure(label, wording.money(amount, found.scenario.currency), "first year, before tax")
