"""The pairs of capital and premium that just meet the limit."""

from dataclasses import replace

import numpy as np

from ruin_core import Estimate, NoAnswer, Scenario
from ruin_core.decisions.calculator import Outcome, Sampling, attempt
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.estimate import Whole
from ruin_core.precision import round_up
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import PENDING, is_hopeless, is_pending
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.charts.scales import round_above
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.figures import Answer, Figure

_POINTS, _POINTS_BY_HORIZON = 24, 17

Frontier = dict[float, Whole]


def margins(scenario: Scenario) -> tuple[float, ...]:
    """Closest together near break-even, where the frontier bends. They change little as the sliders move."""
    model, treaty = scenario.model, scenario.reinsurance
    loading = model.loading
    # Rounded, because the margin slider moves its last digits, and the frontier should be found again.
    break_even = round(max(treaty.expected_cost(model), 0) / model.expected_claims, 6) if treaty else 0.0
    top = round_above(max(0.3, 1.2 * loading, 2 * break_even), (1, 2, 3, 5, 7, 10))
    if scenario.limit_horizon is not None:  # Nothing then happens at break-even.
        return tuple(np.linspace(min(-0.1, np.floor(10 * loading) / 10), top, _POINTS_BY_HORIZON).tolist())
    rising = break_even + (top - break_even) * np.linspace(0.15, 1, _POINTS) ** 2
    survives_a_loss = scenario.model.with_loading(0).ruin_floor < 1
    falling = np.linspace(min(-0.1, np.floor(10 * loading) / 10), 0, 6) if survives_a_loss else ()
    return tuple(np.concatenate([falling, rising]).tolist())


def trace(
    scenario: Scenario, loadings: tuple[float, ...], sampling: Sampling, progress: Progress = unreported
) -> Frontier:
    """The capital needed at each margin where some capital is enough."""
    found, reason, quantity = {}, "", scenario.limited("required_capital")
    for index, loading in enumerate(loadings):
        priced = replace(scenario, model=scenario.model.with_loading(loading))
        required = attempt(priced, quantity, sampling, part(progress, index, len(loadings)))
        if isinstance(required, Estimate):
            found[loading] = required
        else:
            reason = str(required)
    if not found:
        raise NoAnswer(f"At no margin up to {wording.percent(loadings[-1])} can the limit be met. {reason}")
    return found


def chart(scenario: Scenario, frontier: Frontier, required: Outcome = PENDING) -> Chart:
    """`required`, the capital needed today, is added to the curve so that today is drawn on its right side."""
    margin = scenario.model.loading
    points = sorted((frontier | ({margin: required} if isinstance(required, Estimate) else {})).items())
    x, y = [loading for loading, _ in points], [estimate.value for _, estimate in points]
    top = max(ranges.capital_top(scenario, 1.5 * float(np.median([each.value for each in frontier.values()]))), y[-1])
    name = f"Just meets the {wording.percent(scenario.target)} limit{ruin.span(scenario)}"
    line = Series("theory", name, x, y)
    if any(estimate.source == "simulation" for _, estimate in points):
        low, high = [estimate.low for _, estimate in points], [estimate.high for _, estimate in points]
        line = Series("simulation", f"{name} (simulated)", x, y, low, high, "blue")
    safe = Series("band", "Inside the limit", x, low=y, high=np.maximum(y, top), colour="green")
    return Chart(
        "Capital and premium can stand in for each other",
        Axis("Safety margin on expected claims", "percent", low=min(0.0, x[0], 1.1 * margin), high=x[-1]),
        Axis(ranges.capital_axis(scenario).title, low=0, high=top),
        [safe, line],
        f"Capital needed falls from {wording.money(y[0], scenario.currency)} at a margin of {wording.percent(x[0])} "
        f"to {wording.money(y[-1], scenario.currency)} at {wording.percent(x[-1])}.",
        [Marker("Today", margin, scenario.capital)],
    )


def answer(insurer: ModelInsurer) -> Answer:
    """It names no capital "to spare": bad years may take it."""
    scenario, required = insurer.scenario, insurer.required_capital
    margin, limit = wording.percent(scenario.model.loading), f"your {wording.percent(scenario.target)} limit"
    if span := ruin.span(scenario):
        limit += f" on ruin{span}"
    if is_pending(required):
        return Answer(f"The capital needed for {limit} is being simulated…", is_pending=True)
    if not isinstance(required, Whole):
        hopeless = is_hopeless(required)
        by_treaty = hopeless and scenario.model.ruin_floor < scenario.target <= scenario.net_model.ruin_floor
        cause = "The treaty is the cause." if by_treaty else ""
        return Answer(f"Your margin is {margin}. {required}", cause, "outside" if hopeless else "neutral")
    needed = figures.value(scenario, "required_capital", required)
    sentence = (
        f"At today's margin of {margin}, {limit} needs {f'{needed} of' if required.value else 'no'} capital"
        f"{' (simulated)' if required.source == 'simulation' else ''}. "
        f"You hold {wording.money(scenario.capital, scenario.currency)}."
    )
    spare, loss = ruin.spare_capital(scenario, required), insurer.yearly_loss
    losing = f"book loses {wording.yearly(loss, 1, scenario.currency)}."
    if ruin.too_close(scenario.capital, required):
        return Answer(sentence, "That is too close to call." + (f" The {losing}" if loss else ""), "unsure")
    if spare < 0:
        short = wording.money(round_up(-spare), scenario.currency)
        return Answer(sentence, f"You are {short} short." + (f" The {losing}" if loss else ""), "outside")
    if loss:
        return Answer(sentence, f"That is enough for the limit. But the {losing}", "unsure")
    return Answer(sentence, "That is enough for the limit.", "inside")


def margin_figure(scenario: Scenario, premium: Outcome) -> Figure:
    shown = figures.figure(scenario, "required_premium", premium, "on expected claims, at today's capital")
    if not isinstance(premium, Estimate):
        return replace(shown, label="Margin needed")
    margin = wording.percent(round_up(replace(scenario.model, premium_rate=premium.value).loading))
    return Figure("Margin needed", margin, shown.note)


def other_capital(scenario: Scenario) -> str:
    """The capital needed over the span that the limit is not on."""
    return "required_capital_by_horizon" if scenario.limit_horizon is None else "required_capital"


def other_capital_figure(scenario: Scenario, required: Outcome) -> Figure:
    if scenario.limit_horizon is not None:
        label, note = "Capital needed for ever", "if later ruin counts too"
        if is_hopeless(required):
            return Figure(label, "None is enough", note)
        return replace(figures.figure(scenario, "required_capital", required, note), label=label)
    span = wording.period(scenario.horizon_or_year, scenario.year)
    shown = figures.figure(scenario, "required_capital_by_horizon", required, "if later ruin does not count")
    return replace(shown, label=f"Capital needed for {span}")
