"""The pieces that findings are made of, and the scenario's quantities in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, ParamSpec, TypeAlias, TypeVar

from ruin_core import Estimate, InvalidInput, RuinError, Scenario, Simulation
from ruin_core.estimate import Whole
from ruin_core.models import Model
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording

P = ParamSpec("P")
T = TypeVar("T")

Progress: TypeAlias = Callable[[float], None]
# A result, the reason that there is none, or None while it is being worked out.
Outcome: TypeAlias = Whole | RuinError | None

PATH_CHOICES = (1_000, 5_000, 20_000, 100_000, 1_000_000)
MOST_SEED = 999_999_999
_CLAIMS_A_PATH = 5_000  # On average. Longer paths are paid for with fewer of them, so that a page stays quick.
_FEWEST_CLAIMS, _MOST_CLAIMS = 2.5e7, 1e9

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
    status: wording.Status | Literal["neutral"] = "neutral"
    scope: str = ""

    @property
    def is_awaited(self) -> bool:
        """A sentence that trails off stands in for one that is still being worked out."""
        return self.sentence.endswith("…")


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Sampling:
    """How the site simulates."""

    paths: int = 5_000
    seed: int = 0
    importance_sampling: bool = True

    def __post_init__(self) -> None:
        whole = type(self.paths) is int and type(self.seed) is int and type(self.importance_sampling) is bool
        if not (whole and 100 <= self.paths <= max(PATH_CHOICES) and 0 <= self.seed <= MOST_SEED):
            raise InvalidInput(f"Simulate 100 to {max(PATH_CHOICES):,} paths, with a seed from 0 to {MOST_SEED:,}.")

    @property
    def budget(self) -> float:
        return min(max(self.paths * _CLAIMS_A_PATH, _FEWEST_CLAIMS), _MOST_CLAIMS)

    def of(self, model: Model, progress: Progress | None = None) -> Simulation:
        return Simulation(model, **vars(self), budget=self.budget, progress=progress)


def unreported(fraction: float) -> None:
    """The `progress` of work that nobody watches."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal steps. It reports the step's start at once."""
    progress(index / count)
    return lambda fraction: progress((index + fraction) / count)


def caught(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
    """The result, or the reason that there is none."""
    try:
        return function(*args, **kwargs)
    except RuinError as error:
        return type(error)(str(error))  # Without the traceback, which would keep the solver's arrays alive.


def unheeding(task: Callable[[], T], progress: Progress) -> T:
    """Makes slow work of a task that cannot report its progress."""
    return task()


def computed(scenario: AnyScenario, quantity: str) -> Whole:
    return scenario.theory(quantity).whole()


def answered(scenario: Scenario, quantity: str, sampling: Sampling, progress: Progress = unreported) -> Whole:
    """By theory where there is one, else by simulation. A mere bound raises `NoAnswer`."""
    return scenario.answer(quantity, **vars(sampling), budget=sampling.budget, progress=progress).whole()


def attempt(
    scenario: Scenario, quantity: str, sampling: Sampling, progress: Progress = unreported
) -> Whole | RuinError:
    """Like `answered`, for a table that goes on where one cell has no answer."""
    return caught(answered, scenario, quantity, sampling, progress)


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
            return lambda capital: wording.money(wording.round_up(capital), currency)
        case "money":
            return lambda amount: wording.money(amount, currency)


def value(scenario: AnyScenario, quantity: str, outcome: Outcome) -> str:
    if isinstance(outcome, Estimate):
        return wording.estimate(outcome, formatter(scenario, quantity))
    return "…" if outcome is None else "No answer"


def _simulated_note(outcome: Estimate[float], show: Callable[[float], str]) -> str:
    if not 0 < outcome.low < outcome.high:
        return "simulated"
    if show is wording.probability:
        return f"simulated: {wording.interval(outcome.low, outcome.high)}"
    return f"simulated, ± {show(float(f'{(outcome.high - outcome.low) / 2:.2g}'))}"


def figure(scenario: AnyScenario, quantity: str, outcome: Outcome, note: str = "") -> Figure:
    """A figure that is simulated or rough says so in place of `note`."""
    if isinstance(outcome, RuinError):
        note = "the reason is under Method"
    elif outcome is None:
        note = ""
    elif outcome.source == "simulation":
        note = _simulated_note(outcome, formatter(scenario, quantity))
    elif wording.is_rough(outcome):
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
        details = ("", str(outcome or ""))
        if isinstance(outcome, Estimate):
            error = wording.accuracy(outcome, formatter(scenario, quantity))
            details = (f"{full}, {error}" if (full := _in_full(scenario, quantity, outcome)) else error, outcome.method)
        rows.append((label(scenario, quantity), value(scenario, quantity, outcome), *details))
    return Table(("Figure", "Value", "In full, and its error", "Method"), rows)
