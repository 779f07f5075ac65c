"""Where a company stands against its appetite. Every verdict on it comes from here."""

import math
from dataclasses import replace

from ruin_core import Company, Scenario, precision
from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.calculator import Outcome
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.estimate import Whole
from ruin_core.precision import Status
from ruin_core.results import is_hopeless, known
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.figures import Answer, Figure

RUIN, BREACH, NEEDED = "ruin_by_horizon", "breach_by_horizon", "required_capital_by_horizon"
MEANING_OF_RUIN = (
    "A company is ruined if its capital is below zero at the end of any year of the plan. The supervisor steps in "
    "below the requirement, which is the larger of that date’s SCR and MCR. A bad year’s costs partly last, and "
    "management does not react to a loss. Reinsurers’ default and operational losses count only as “other risks”."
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
        "other risks (such as operational)": company.other_risk > 0,
    }


def scope(company: Company) -> str:
    risks = _risks(company)
    text = f"Risks counted: {wording.listed([name for name, counted in risks.items() if counted])}."
    if missing := [name for name, counted in risks.items() if not counted]:
        text += f" Not counted, as no risk was entered for them: {wording.listed(missing)}."
    if company.lacks_catastrophes and company.requirement:
        text += " Catastrophes are not yet given, and count only as part of the filed SCR."
    else:
        text += " Catastrophes count only as entered in the lines."
    return text + " The SCR is an estimate." * (company.requirement is None)


def _failings(found: CompanyInsurer) -> dict[str, Status]:
    """Each part of the appetite that is not met, and whatever else bars an all-clear."""
    scenario, today, failings = found.scenario, found.today, dict[str, Status]()
    required = "legal floor" if today.larger == found.floor else "requirement"

    if scenario.capital < today.larger:
        failings[f"the capital is already below the {required} of {wording.money(today.larger, scenario.currency)}"] = (
            "outside"
        )
    chances = {"ruin": (found.ruin, scenario.target)} if Aim.RUIN in found.unmet else {}
    if Aim.BREACH in found.unmet and scenario.capital >= today.larger:
        chances[f"falling below the {required}"] = found.lawful_breach, scenario.breach_limit
    failings |= _beyond_limits(chances)
    if Aim.TARGET_RATIO in found.unmet and scenario.capital >= today.larger:
        when = "is" if scenario.capital < found.least_today else "is expected to fall"
        what = "the ratio" if today.larger == today.solvency else f"capital over the {required}"
        failings[f"{what} {when} below its {wording.percent(scenario.target_ratio)} target"] = "unsure"
    return failings


def _beyond_limits(chances: dict[str, tuple[Outcome, float]]) -> dict[str, Status]:
    statuses: dict[str, Status] = {
        event: precision.status(chance, limit) if isinstance(chance, Whole) else "unsure"
        for event, (chance, limit) in chances.items()
    }
    if list(statuses.values()) == ["outside", "outside"]:
        return {f"both {' and '.join(chances)} are too likely": "outside"}
    return {
        f"the chance of {event} is {'above' if status == 'outside' else 'too close to call against'} its "
        f"{wording.percent(chances[event][1])} limit": status
        for event, status in statuses.items()
    }


def _doubts(found: CompanyInsurer) -> list[str]:
    doubts = []
    if found.yearly_loss:
        when = "in its first year" if math.isclose(found.yearly_loss, -found.yearly_profit) else "a year on average"
        loss = wording.money(found.yearly_loss, found.scenario.currency)
        doubts.append(f"the plan expects to lose {loss} {when}, which no capital cures")
    if found.is_thin:
        doubts.append(
            f"the model holds only {found.risk_held:.0%} of the risk in the entered SCR, so its chances are too low"
        )
    elif not (found.unmet or _risks(found.scenario.model)["bad years"]):
        doubts.append("bad years are not counted")
    if found.scenario.model.lacks_catastrophes and not found.scenario.model.requirement:
        doubts.append("catastrophes are not counted")
    return doubts


def judged(found: CompanyInsurer, sentence: str) -> Answer:
    failings, doubts, counted = _failings(found), wording.listed(_doubts(found)), scope(found.scenario.model)
    if not failings:
        verdict = "That is inside the appetite." + (doubts and f" But {doubts}.")
        return Answer(sentence, verdict, "unsure" if doubts else "inside", counted)
    verdict = f"Outside the appetite: {'; '.join(failings)}." + (doubts and f" Also, {doubts}.")
    return Answer(sentence, verdict, "outside" if "outside" in failings.values() else "unsure", counted)


def answer(found: CompanyInsurer) -> Answer:
    scenario, ruin, breach = found.scenario, found.ruin, known(found.breach)
    opening = f"Over {plan(scenario)}, the chance of"
    if not isinstance(ruin, Whole):
        return Answer.lacking(ruin, f"{opening} ruin cannot be worked out.")
    if not (found.requirement and breach):
        return judged(found, f"{opening} ruin is {figures.value(scenario, RUIN, ruin)}.")
    event = "ending a year below" if scenario.capital < found.requirement else "falling below"
    return judged(
        found,
        f"The solvency ratio is {wording.percent(scenario.capital / found.requirement)}. {opening} {event} the "
        f"requirement is {figures.value(scenario, BREACH, breach)}, and of ruin {figures.value(scenario, RUIN, ruin)}.",
    )


def ratio_figure(found: CompanyInsurer) -> Figure:
    scenario, label = found.scenario, "Solvency ratio today"
    if found.requirement is None:
        return Figure(label, "–", "there is no requirement")
    return Figure(
        label, wording.percent(scenario.capital / found.requirement), f"target {wording.percent(scenario.target_ratio)}"
    )


def chance_figures(found: CompanyInsurer) -> list[Figure]:
    """Of the three thresholds, from the highest down."""
    scenario, span = found.scenario, f"within {wording.period(found.scenario.whole_years, 1)}"
    leaves_out = scenario.model.filed.floor is None and found.floor in (None, found.today.minimum)
    chances = {
        "Below the requirement": (BREACH, found.breach, f"{span}; limit {wording.percent(scenario.breach_limit)}"),
        "Below the minimum (MCR)": (BREACH, found.below_minimum, "without the legal floor" if leaves_out else span),
        "Ruin": (RUIN, found.ruin, f"{span}; limit {wording.percent(scenario.target)}"),
    }
    return [replace(figures.figure(scenario, *each), label=label) for label, each in chances.items()]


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
    label = "Expected loss" if found.profit.high < 0 else "Expected profit"
    return Figure(label, wording.money(amount, found.scenario.currency), "first year, before tax")
