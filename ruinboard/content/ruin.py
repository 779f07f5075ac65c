"""The first screen of a page: the chance of ruin in a sentence, in figures, and against capital."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ruin_core import Estimate, NoTheory, Scenario, Simulation, precision
from ruin_core.arrays import Flags, Floats, Ints
from ruin_core.decisions.calculator import Calculator, Outcome, Sampling, by_theory, outcome
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.estimate import Whole, require_whole
from ruin_core.models import Model
from ruin_core.precision import SMALLEST_CHANCE, is_rough, round_up
from ruin_core.progress import Progress, unreported
from ruin_core.results import Result, is_pending, known, reason, then
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import figures, ranges
from ruinboard.content.figures import Answer, Figure

LINE_STEPS, DOT_STEPS = 100, 20
_RAREST_BY_HORIZON = 1e-6  # Below it, a simulation to a short horizon often understates its own error.


def theory_curve(model: Model, capitals: tuple[float, ...], horizon: float | None = None) -> Estimate[Floats]:
    return _curve(model, capitals, horizon)


def simulated_curve(
    model: Model,
    capitals: tuple[float, ...],
    sampling: Sampling,
    horizon: float | None = None,
    progress: Progress = unreported,
) -> Estimate[Floats]:
    return require_whole(_curve(sampling.of(model, progress), capitals, horizon))


def _curve(subject: Model | Simulation, capitals: tuple[float, ...], horizon: float | None) -> Estimate[Floats]:
    at: Floats = np.array(capitals)
    return subject.ruin_probability(at) if horizon is None else subject.ruin_by_horizon(at, horizon)


def span(scenario: AnyScenario) -> str:
    """' within a year' if the limit applies to a horizon, to follow 'chance of ruin'; otherwise nothing."""
    horizon = scenario.limit_horizon
    return "" if horizon is None else f" within {wording.period(horizon, scenario.year)}"


def is_certain(scenario: Scenario) -> bool:
    """Whether the ruin that the limit is on is certain, whatever the capital."""
    return scenario.limit_horizon is None and scenario.net_model.ruin_floor >= 1


def other_quantity(scenario: Scenario) -> str:
    """The chance of ruin that the limit is not on."""
    return "ruin_by_horizon" if scenario.limit_horizon is None else "ruin_probability"


def for_ever(scenario: Scenario) -> Scenario:
    """For the parts of ruin theory that have no horizon. `for_ever_note` goes beside them."""
    return scenario if scenario.limit_horizon is None else replace(scenario, limit_applies="ever")


def for_ever_note(scenario: Scenario) -> str:
    if scenario.limit_horizon is None:
        return ""
    return (
        f"This part studies ruin ever, and holds that against {wording.percent(scenario.target)}. "
        f"Your own limit is milder: it is on ruin{span(scenario)}."
    )


def chance(scenario: Scenario, calculator: Calculator) -> Outcome:
    """The chance of ruin that the limit is on."""
    return outcome(calculator, scenario, scenario.limited("ruin_probability"))


def is_simulated(found: Outcome) -> bool:
    return is_pending(found) or figures.is_simulated(found)


@dataclass(frozen=True, eq=False)
class Ruin:
    """The chance of ruin that the limit is on, against capital. Both curves pass through the scenario's capital, and
    the dots' capitals are among the line's. `chance` is asked for by itself, as
    on every other page, so that it has one value everywhere."""

    scenario: Scenario
    capitals: tuple[float, ...]
    theory: Result[Estimate[Floats]]
    simulation: Result[Estimate[Floats]]
    chance: Outcome
    required_capital: Outcome

    @property
    def is_simulated_only(self) -> bool:
        return is_simulated(self.chance)

    @property
    def simulated_chance(self) -> Outcome:
        return then(self.simulation, lambda curve: curve[int(np.searchsorted(curve.at, self.scenario.capital))].whole())


def grids(scenario: Scenario, calculator: Calculator) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The capitals of the line and of the dots."""
    required = by_theory(calculator, scenario, scenario.limited("required_capital"))
    if isinstance(required, NoTheory) and scenario.limit_horizon is not None:
        required = by_theory(calculator, scenario, "required_capital")  # It is the larger, so the chart holds both.
    top = ranges.capital_top(scenario, required.value if isinstance(required, Whole) else None)
    dots = ranges.capitals(scenario, top, DOT_STEPS)
    return tuple(sorted({*dots, *ranges.capitals(scenario, top, LINE_STEPS)})), dots


def work_out(scenario: Scenario, calculator: Calculator) -> Ruin:
    model, (line, dots) = scenario.net_model, grids(scenario, calculator)
    theory = calculator.now(theory_curve, model, line, scenario.limit_horizon)
    today = chance(scenario, calculator)
    simulation = calculator.later(
        "Simulating", simulated_curve, model, dots, calculator.sampling, scenario.limit_horizon
    )
    return Ruin(scenario, line, theory, simulation, today, ModelInsurer(scenario, calculator).required_capital)


def position(scenario: Scenario) -> str:
    """'With 500,000 PLZ of capital and a 10% margin'."""
    capital = f"{wording.money(scenario.capital, scenario.currency)} of capital" if scenario.capital else "no capital"
    margin, number = wording.percent(scenario.model.loading), round(float(f"{100 * scenario.model.loading:.3g}"), 12)
    article = "an" if int(number) in (8, 11, 18, *range(80, 90), *range(800, 900)) else "a"
    cover = ", after reinsurance" if scenario.reinsurance else ""
    return f"With {capital} and {f'{article} {margin}' if number else 'no'} margin{cover}"


def answer(scenario: Scenario, chance: Outcome) -> Answer:
    opening, within = position(scenario), span(scenario)
    if is_certain(scenario):
        cause = "Premiums do not exceed the expected claims."
        if scenario.reinsurance and scenario.model.ruin_floor < 1:
            cause = "The treaty costs more than the whole margin."
        return Answer(f"{opening}, ruin is certain (100%) in the long run, whatever the capital.", cause, "outside")
    if is_pending(chance):
        return Answer(f"{opening}, the chance of ruin{within} is being simulated…", is_pending=True)
    if not isinstance(chance, Whole):
        return Answer(f"{opening}, the chance of ruin{within} cannot be worked out. {chance}")
    has_odds = 0 < chance.value < 1 and not wording.is_swamped(chance)
    reading = wording.chance(chance.value) if has_odds else wording.estimate(chance)
    finding = f"the {'simulated ' if chance.source == 'simulation' else ''}chance of ruin{within} is {reading}"
    if chance.source == "theory" and has_odds and is_rough(chance):
        finding += f" ({wording.accuracy(chance)})"
    verdict, status = wording.verdict(chance, scenario.target), precision.status(chance, scenario.target)
    if status == "inside" and scenario.net_model.ruin_floor >= 1:
        verdict, status = f"{verdict} But the book makes no profit, so ruin is certain in the long run.", "unsure"
    return Answer(f"{opening}, {finding}.", verdict, status)


def chance_figure(scenario: AnyScenario, chance: Outcome) -> Figure:
    limit = f"your limit is {wording.percent(scenario.target)}"
    return figures.figure(scenario, scenario.limited("ruin_probability"), chance, limit)


def simulation_figure(scenario: Scenario, chance: Outcome) -> Figure:
    if is_certain(scenario):
        return Figure("By simulation", "Not needed", "ruin is certain")
    shown = figures.figure(scenario, "ruin_probability", chance)
    note = shown.note
    if isinstance(chance, Estimate):
        note = f"{chance.paths or 0:,} paths"
        if chance.high > chance.low > 0:
            note = f"95%: {wording.interval(chance.low, chance.high)}"
    return Figure("By simulation", shown.value, note)


def capital_figure(scenario: Scenario, required: Outcome) -> Figure:
    ever = scenario.limit_horizon is None
    if ever and reason(required) and (floor := scenario.net_model.ruin_floor) >= scenario.target:
        note = "at this premium" if floor >= 1 else f"ruin stays above {wording.probability(floor)}"
        return Figure("Capital needed", "None is enough", note)
    note = f"to meet the {wording.percent(scenario.target)} limit{span(scenario)}"
    return figures.figure(scenario, "required_capital", required, note)


def spare_capital(scenario: Scenario, required: Whole) -> float:
    """Negative for a shortfall. It adds up with the capital needed as that is shown, which is rounded up."""
    spare = scenario.capital - round_up(required.value)
    return max(spare, 0.0) if scenario.capital >= required.value * (1 - 1e-9) else spare


def too_close(held: float, required: Whole) -> bool:
    """Whether the error of a requirement leaves open which side of it `held` is on."""
    return is_rough(required) and required.low <= held < required.high


def surplus_figure(scenario: Scenario, required: Outcome) -> Figure:
    """Capital to spare or short; where no capital is enough, the profit or loss that explains it."""
    if not isinstance(required, Whole):
        return Figure("Capital to spare", "…") if is_pending(required) else margin_figure(scenario)
    spare = spare_capital(scenario, required)
    held = wording.money(scenario.capital, scenario.currency)
    note = "simulated" if required.source == "simulation" else f"you hold {held}"
    if too_close(scenario.capital, required):
        return Figure("Capital to spare", "Too close to call", note)
    if spare >= 0:
        return Figure("Capital to spare", wording.money(spare, scenario.currency), note)
    return Figure("Capital shortfall", wording.money(round_up(-spare), scenario.currency), note)


def margin_figure(scenario: Scenario) -> Figure:
    model = scenario.net_model
    profit = (model.expected_income - model.expected_claims) * scenario.year
    profit = 0.0 if abs(profit) < 1e-12 * model.expected_claims * scenario.year else profit
    label = "Expected profit" if profit >= 0 else "Expected loss"
    return Figure(label, wording.money(abs(profit), scenario.currency), "a year, premiums less claims")


def axis(scenario: AnyScenario) -> Axis:
    return ranges.ruin_axis(f"Chance of ruin{span(scenario)}")


def limit_marker(scenario: AnyScenario) -> Marker:
    return Marker(f"Limit {wording.percent(scenario.target)}", y=scenario.target, colour="red")


def today_marker(scenario: AnyScenario, chance: Outcome) -> Marker:
    """A point on the curve; an upright line where the chance has no place on it."""
    marker = Marker("Your capital", x=scenario.capital, follows="ruin")
    if isinstance(chance, Whole) and chance.value >= SMALLEST_CHANCE:
        unplaced = chance.source == "theory" and wording.is_swamped(chance)
        return (
            marker
            if unplaced
            else replace(marker, label=f"You: {figures.value(scenario, 'ruin_probability', chance)}", y=chance.value)
        )
    return marker


def chart(found: Ruin, beside: Sequence[Series] = (), name: str = "Theory") -> Chart:
    scenario, chance = found.scenario, found.chance
    series = [*beside, *([Series.of(found.theory, name)] if isinstance(found.theory, Estimate) else [])]
    certain = is_certain(scenario)
    if not (certain or reason(found.simulation)):
        series.append(Series.of(dots) if (dots := known(found.simulation)) else Series.awaited())
    return Chart(
        "No capital prevents ruin" if certain else "How capital lowers the chance of ruin",
        Axis(ranges.capital_axis(scenario).title, low=0, high=found.capitals[-1]),
        axis(scenario),
        series,
        f"Chance of ruin against starting capital. {answer(scenario, chance).sentence}",
        markers=[limit_marker(scenario), today_marker(scenario, chance)],
        offer_log=True,
    )


def check(found: Ruin) -> wording.Agreement:
    """Whether theory and simulation agree, or why one of them is missing."""
    theory, simulation = found.theory, found.simulation
    if not isinstance(theory, Estimate):
        lead = "Simulated only." if isinstance(theory, NoTheory) else "The theory has no answer here."
        return wording.Agreement(True, f"{lead} {theory}")
    if is_certain(found.scenario):
        return wording.Agreement(True, "Ruin is certain, so there is nothing for a simulation to check.")
    if is_pending(simulation):
        return wording.Agreement(True, "A simulation is checking the theory…")
    if not isinstance(simulation, Estimate):
        return wording.Agreement(True, f"Theory only. {simulation}")
    dotted = picked(theory, np.searchsorted(theory.at, simulation.at))
    if found.scenario.limit_horizon is None:
        return wording.agreement(dotted, simulation)
    return agreement_where(dotted.value >= _RAREST_BY_HORIZON, dotted, simulation)


def picked(curve: Estimate[Floats], points: slice | Flags | Ints) -> Estimate[Floats]:
    return replace(curve, **{name: getattr(curve, name)[points] for name in ("at", "value", "error", "low", "high")})


def agreement_where(telling: Flags, theory: Estimate[Floats], simulation: Estimate[Floats]) -> wording.Agreement:
    """At the `telling` points alone: those that the simulation reaches."""
    found = wording.agreement(picked(theory, telling), picked(simulation, telling))
    if telling.any() and not telling.all():
        return replace(found, sentence=f"{found.sentence} Rarer ruin is beyond the simulation’s reach.")
    return found
