"""The pieces that findings are made of, and the scenario's quantities in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from ruin_core import Estimate
from ruin_core.decisions.calculator import Outcome
from ruin_core.precision import Status, is_rough, round_up
from ruin_core.quantities import COMPANY_QUANTITIES, QUANTITIES
from ruin_core.results import is_pending, reason
from ruin_core.scenario import AnyScenario
from ruinboard import wording

_RAREST_FOR_A_COMPANY = 1e-4
MEANING_OF_RUIN = (
    "Ruin is the first moment at which capital plus premiums, less the claims paid, is below zero. "
    "“Ever” means at any time, however late. Dividends, costs, tax and growth are left out."
)
SOLVENCY_CAVEAT = (
    "Capital for a one-year, 99.5% chance of survival is a figure from this model. "
    "It is not a regulatory Solvency II calculation."
)


@dataclass(frozen=True)
class Answer:
    """`scope` stands beside the verdict, and says which risks it counts."""

    sentence: str
    verdict: str = ""
    status: Status | Literal["neutral"] = "neutral"
    scope: str = ""
    is_pending: bool = False

    @classmethod
    def lacking(cls, why: object, opening: str = "") -> Self:
        """In place of an answer, the reason that there is none, or none yet."""
        return cls(f"{opening} {why}".strip(), is_pending=is_pending(why))


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def brief(scenario: AnyScenario, quantity: str, outcome: Outcome) -> str:
    """For a cell of a table, which has no note."""
    return value(scenario, quantity, outcome) + " (simulated)" * is_simulated(outcome)


def is_simulated(outcome: Outcome) -> bool:
    return isinstance(outcome, Estimate) and outcome.source == "simulation"


def label(scenario: AnyScenario, quantity: str) -> str:
    return QUANTITIES[quantity].label.format(within=f"within {wording.period(scenario.horizon_or_year, scenario.year)}")


def formatter(scenario: AnyScenario, quantity: str) -> Callable[[float], str]:
    currency, year = scenario.currency, scenario.year
    match QUANTITIES[quantity].unit:
        case "chance":
            return wording.probability
        case "time":
            return lambda time: wording.duration(time, year)
        case "money per time":
            return lambda rate: wording.yearly(rate, year, currency)
        case "per money":
            return lambda rate: f"{wording.digits(rate)} per {currency or 'unit of money'}"
        case "money" if QUANTITIES[quantity].solves_for:
            return lambda capital: wording.money(round_up(capital), currency)
        case "money":
            return lambda amount: wording.money(amount, currency)


def value(scenario: AnyScenario, quantity: str, outcome: Outcome) -> str:
    if isinstance(outcome, Estimate):
        if QUANTITIES[quantity].unit == "chance" and is_too_rare(scenario, outcome):
            return f"below {wording.odds(_RAREST_FOR_A_COMPANY)}"
        return wording.estimate(outcome, formatter(scenario, quantity))
    return "…" if is_pending(outcome) else "No answer"


def is_too_rare(scenario: AnyScenario, chance: Estimate[float]) -> bool:
    """A company's assumptions cannot carry the smallest chances, unless the board's own limit is among them."""
    return chance.high < _RAREST_FOR_A_COMPANY < scenario.target and scenario.quantities == COMPANY_QUANTITIES


def _simulated_note(outcome: Estimate[float], show: Callable[[float], str]) -> str:
    if not 0 < outcome.low < outcome.high:
        return "simulated"
    if show is wording.probability:
        return f"simulated: {wording.interval(outcome.low, outcome.high)}"
    return f"simulated, ± {show(float(f'{(outcome.high - outcome.low) / 2:.2g}'))}"


def figure(scenario: AnyScenario, quantity: str, outcome: Outcome, note: str = "") -> Figure:
    """A figure that is simulated or rough says so in place of `note`."""
    if not isinstance(outcome, Estimate):
        note = "" if is_pending(outcome) else "the reason is under Method"
    elif outcome.source == "simulation":
        note = _simulated_note(outcome, formatter(scenario, quantity))
    elif is_rough(outcome) and not (QUANTITIES[quantity].unit == "chance" and is_too_rare(scenario, outcome)):
        note = wording.accuracy(outcome)
    return Figure(label(scenario, quantity), value(scenario, quantity, outcome), note)


def _in_full(scenario: AnyScenario, quantity: str, outcome: Estimate[float]) -> str:
    """In the unit of the value beside it. A time's changes with its length, so that has no such figure."""
    unit = QUANTITIES[quantity].unit
    if unit == "money per time":
        year = {name: getattr(outcome, name) * scenario.year for name in ("value", "error", "low", "high")}
        outcome = replace(outcome, **year)
    return "" if unit == "time" else wording.in_full(outcome)


def method_table(scenario: AnyScenario, outcomes: Sequence[tuple[str, Outcome]] | Mapping[str, Outcome]) -> Table:
    """Each quantity with its error and method, or the reason that it has no value."""
    rows = []
    for quantity, outcome in outcomes.items() if isinstance(outcomes, Mapping) else outcomes:
        details = ("", reason(outcome))
        if isinstance(outcome, Estimate):
            error = wording.accuracy(outcome, formatter(scenario, quantity))
            details = (f"{full}, {error}" if (full := _in_full(scenario, quantity, outcome)) else error, outcome.method)
        rows.append((label(scenario, quantity), value(scenario, quantity, outcome), *details))
    return Table(("Figure", "Value", "In full, and its error", "Method"), rows)
