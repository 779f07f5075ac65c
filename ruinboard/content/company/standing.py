"""Where a company stands against its limit and its requirement. Every verdict on it comes from here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.calculator import Calculator, by_theory
from ruinboard.content.figures import Answer, Figure

# The board sets no limit on a breach. Above this chance, a verdict is not shown as all-clear.
WORRYING_BREACH = 0.05
RUIN, BREACH, NEEDED = "ruin_by_horizon", "breach_by_horizon", "required_capital_by_horizon"
MEANING_OF_RUIN = (
    "A company is ruined if its capital is below zero at the end of any year of the plan, and the limit applies to "
    "that. Years are independent, management does not react to a loss, and reinsurers always pay. Operational, "
    "liquidity and currency risks are left out."
)

_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


@dataclass(frozen=True, eq=False)
class Standing:
    """`requirement` is the first year's, and None if there is none above zero."""

    scenario: Scenario[Company]
    ruin: Whole | RuinError
    breach: Whole | RuinError
    profit: Whole | RuinError
    requirement: float | None
    calculator: Calculator

    @property
    def needed(self) -> Whole | RuinError:
        """On demand, since it takes longer than the verdict, which does without it."""
        return by_theory(self.calculator, self.scenario, NEEDED)

    @property
    def below_requirement(self) -> bool:
        return self.requirement is not None and self.scenario.capital < self.requirement

    @property
    def breach_worries(self) -> bool:
        return self.requirement is not None and isinstance(self.breach, Whole) and self.breach.value > WORRYING_BREACH

    @property
    def keeps_limit(self) -> bool:
        return isinstance(self.ruin, Whole) and wording.status(self.ruin, self.scenario.target) == "inside"

    @property
    def is_short(self) -> bool:
        """Of the capital that an all-clear takes."""
        return self.below_requirement or self.breach_worries or not self.keeps_limit

    @property
    def expected_loss(self) -> float:
        """Of the first year; 0 for a profit."""
        return -self.profit.value if isinstance(self.profit, Whole) and self.profit.high < 0 else 0.0


def years(scenario: Scenario[Company]) -> int:
    return round(scenario.horizon_or_year)


def plan(scenario: Scenario[Company]) -> str:
    """'the five-year plan'."""
    count = years(scenario)
    return f"the {_COUNTS[count - 1] if count <= len(_COUNTS) else count}-year plan"


def listed(items: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def first_requirement(company: Company) -> float | None:
    found = figures.caught(lambda: company.first_requirement)
    return None if isinstance(found, RuinError) or found <= 0 else found


def work_out(scenario: Scenario[Company], calculator: Calculator) -> Standing:
    ruin, breach, profit = (by_theory(calculator, scenario, name) for name in (RUIN, BREACH, "expected_profit"))
    return Standing(scenario, ruin, breach, profit, first_requirement(scenario.model), calculator)


def _risks(company: Company) -> dict[str, bool]:
    return {
        "the luck of claims": True,
        "bad years": bool(company.cost_cv or any(line.frequency_cv for line in company.lines)),
        "reserves": any(line.reserves and (line.reserve_cv or company.cost_cv) for line in company.lines),
        "investments": company.assets.deviation > 0,
    }


def scope(company: Company) -> str:
    risks = _risks(company)
    text = f"Risks counted: {listed([name for name, counted in risks.items() if counted])}."
    if missing := [name for name, counted in risks.items() if not counted]:
        text += f" Not counted, as no risk was entered for them: {listed(missing)}."
    text += " Catastrophes count only as entered in the lines."
    if company.requirement is None and first_requirement(company):
        text += " No requirement was entered, so the standard formula’s figure, one part of the SCR, stands in."
    return text


def judged(found: Standing, sentence: str, verdict: str, status: wording.Status) -> Answer:
    """A verdict on the limit, with whatever keeps it from being an all-clear."""
    scenario, worries = found.scenario, []
    if found.below_requirement:
        required = wording.money(found.requirement or 0, scenario.currency)
        worries.append(f"the capital is already below the {required} required")
    elif found.breach_worries and status == "inside":
        worries.append(f"the chance of falling below the required capital is over {wording.odds(WORRYING_BREACH)}")
    if found.expected_loss:
        loss = wording.money(found.expected_loss, scenario.currency)
        worries.append(f"the company expects to lose {loss} next year, which no capital cures")
    if status == "inside" and not _risks(scenario.model)["bad years"]:
        worries.append("bad years are not counted")
    if worries:
        said = listed(worries)
        verdict += f" But {said}." if status == "inside" else f" {wording.capitalised(said)}."
        status = "outside" if found.below_requirement or status == "outside" else "unsure"
    return Answer(sentence, verdict, status, scope(scenario.model))


def answer(found: Standing) -> Answer:
    scenario, ruin = found.scenario, found.ruin
    opening = f"Over {plan(scenario)}, the chance of"
    if isinstance(ruin, RuinError):
        return Answer(f"{opening} ruin cannot be worked out. {ruin}")
    sentence = f"{opening} ruin is {wording.estimate(ruin)}."
    if found.requirement and isinstance(found.breach, Whole):
        event = "ending a year below" if found.below_requirement else "falling below"
        breach = wording.estimate(found.breach)
        sentence = f"{opening} {event} the required capital is {breach}, and of ruin {wording.estimate(ruin)}."
    verdict = wording.verdict(ruin, scenario.target).replace("That is", "Ruin is", 1)
    return judged(found, sentence, verdict, wording.status(ruin, scenario.target))


def breach_figure(found: Standing) -> Figure:
    label = "Below the requirement"
    if found.requirement is None:
        return Figure(label, "–", "there is no requirement")
    span = wording.period(years(found.scenario), 1)
    return replace(figures.figure(found.scenario, BREACH, found.breach, f"chance within {span}"), label=label)


def capital_figure(found: Standing) -> Figure:
    scenario, label = found.scenario, "Capital needed for your limit"
    held = f"you hold {wording.money(scenario.capital, scenario.currency)}"
    if isinstance(found.needed, NothingSuffices):
        return Figure(label, "None is enough", "with this dividend ceiling")
    return replace(figures.figure(scenario, NEEDED, found.needed, held), label=label)


def profit_figure(found: Standing) -> Figure:
    if isinstance(found.profit, RuinError):
        return Figure("Expected profit", "No answer")
    amount = abs(found.profit.value) if abs(found.profit.value) > found.profit.error else 0.0
    label = "Expected loss" if found.expected_loss else "Expected profit"
    return Figure(label, wording.money(amount, found.scenario.currency), "first year, before tax")
