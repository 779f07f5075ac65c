"""Good and bad times: the state that the insurer starts in, and how long spells last."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle, groupby

import numpy as np

from ruin_core import Exponential, InvalidInput, Law, Regimes, Scenario, State
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.models.regimes import STATIONARY
from ruin_core.progress import Progress, unreported
from ruin_core.results import is_pending
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series, Span
from ruinboard.content import cases, paths, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row, rate, sizes
from ruinboard.content.models.spec import Latex, ModelSpec, beside_classical, expected

UNKNOWN_START = "Unknown"
_SHADES: tuple[Colour, ...] = ("sky", "gold", "purple", "grey", "blue", "red", "ink")
_SPELLS_SHOWN, _MOST_CLAIMS_SHOWN = 8, 20_000


def _state(name: str, claim_rate: float, mean: float) -> State:
    return State(name, claim_rate, Exponential(mean))


def _van_der_zande(name: str, bad: State, start: str) -> Scenario:
    model = Regimes(
        premium_rate=0,
        states=(_state("good", 1, 1), bad),
        switching=((0, 0.05), (0.05, 0)),
        start=start,
        premium_arrival_rate=1,
        premium_size=Exponential(2),
    )
    return Scenario(model, 15, name)


# The first is Table 5.1 of van der Zande, "Analysis of the expected time to ruin in several insurance models".
EXAMPLES = (
    _van_der_zande("Two states (van der Zande)", _state("bad", 1, 1.8), "good"),
    Scenario(
        Regimes(
            premium_rate=2,
            states=(_state("good", 1, 1), _state("fair", 1.2, 1.25), _state("bad", 2, 1.5)),
            switching=((0, 0.1, 0.02), (0.2, 0, 0.05), (0.1, 0.3, 0)),
            start="good",
        ),
        15,
        "Three states, one loss-making",
    ),
)


def spell(model: Regimes, index: int) -> float:
    """How long one stay in a state lasts, on average."""
    return 1 / sum(model.switching[index])


def average_spell(model: Regimes) -> float:
    return 1 / float(model.stationary @ np.sum(model.switching, axis=1))


def with_average_spell(model: Regimes, length: float) -> Regimes:
    """All spells stretched alike, which leaves each state's share of the time as it is."""
    factor = average_spell(model) / checked_length(length)
    return replace(model, switching=tuple(tuple(rate * factor for rate in row) for row in model.switching))


def checked_length(length: float) -> float:
    if not length > 0:
        raise InvalidInput("Give a length above 0.")
    return length


def with_claims(model: Regimes, change: Callable[[Law], Law]) -> Regimes:
    return replace(model, states=tuple(replace(state, claim_size=change(state.claim_size)) for state in model.states))


def _best_to_worst(model: Regimes) -> list[State]:
    return sorted(model.states, key=lambda state: state.claim_rate * state.claim_size.mean)


def _starting(state: State) -> str:
    return f"Start in “{state.name}”"


def states_table(scenario: Scenario) -> Table:
    model = expected(Regimes, scenario.model)
    rows = [
        (
            state.name,
            wording.percent(share),
            wording.duration(spell(model, index), scenario.year),
            wording.percent(model.expected_income / (state.claim_rate * state.claim_size.mean) - 1),
        )
        for index, (state, share) in enumerate(zip(model.states, model.stationary, strict=True))
    ]
    return Table(("State", "Share of the time", "Average spell", "Margin while it lasts"), rows)


def starts(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(Regimes, scenario.model)
    ranked = _best_to_worst(model)
    # In this order, the best start is green and the worst orange, as in the sample paths.
    models = {"Unknown start": replace(model, start=STATIONARY)}
    models |= {_starting(state): replace(model, start=state.name) for state in (ranked[0], ranked[-1], *ranked[1:-1])}
    capitals = sweeps.usual_capitals(scenario, calculator, 20)
    best, worst = _starting(ranked[0]), _starting(ranked[-1])
    times = [
        sweeps.over_capital(replace(scenario, model=start), capitals, name, colour, "mean_time_to_ruin", dots=6)
        for (name, start), colour in zip(models.items(), cycle(cases.COLOURS))
        if name in (best, worst)
    ]
    found = cases.compare(scenario, calculator, models, *times)
    answer = found.answer(
        f"The chance of ruin is {found.chance(best)} if you start in “{ranked[0].name}”, and {found.chance(worst)} "
        f"if you start in “{ranked[-1].name}”."
    )
    axis, today = ranges.capital_axis(scenario), [Marker("Today", x=scenario.capital)]
    return Finding(
        answer,
        [
            found.chart("Where you start matters"),
            sweep_charts.in_time(scenario, "If ruin comes, when?", axis, "Average time to ruin", found.more, today),
        ],
        [found.table("Today's state"), states_table(scenario)],
        ["With an unknown start, each state is as likely as its long-run share of the time.", found.check()],
    )


def spells(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(Regimes, scenario.model)
    ranked, length = _best_to_worst(model), average_spell(model)
    axis, factor = ranges.time_axis("Average spell", length / 10, scenario.year)
    stretches = (10 ** (np.arange(-8, 3) / 4)).tolist()
    today, shortest = length * factor, length * stretches[0] * factor
    asked = [
        sweeps.over_models(
            scenario,
            {
                length * by * factor: with_average_spell(replace(model, start=state.name), length * by)
                for by in stretches
            },
            _starting(state),
            colour,
            quantity,
            today=today,
            dots=3,
        )
        for quantity in (sweeps.CHANCE, "mean_time_to_ruin")
        for state, colour in zip((ranked[0], ranked[-1]), cases.COLOURS[1:], strict=False)
    ]
    traces = sweeps.trace(calculator, *asked)
    now, brief = (theory or simulated for theory, simulated in map(traces[1].at, (today, shortest)))
    answer = cases.AWAITED if is_pending(traces[1].simulation) else cases.OUT_OF_REACH
    if now and brief:
        answer = Answer(
            f"From a start in “{ranked[-1].name}”, the chance of ruin is {wording.estimate(now)} with today's spells "
            f"of {wording.duration(length, scenario.year)}, and {wording.estimate(brief)} if they were a hundred "
            f"times shorter{' (simulated)' if now.source == 'simulation' else ''}."
        )
    axis, marker = replace(axis, log=True), Marker("Today", x=today)
    return Finding(
        answer,
        [
            sweep_charts.chart(
                "Same averages, shorter or longer spells",
                axis,
                ranges.ruin_axis(),
                traces[:2],
                [ruin.limit_marker(scenario), marker],
            ),
            sweep_charts.in_time(scenario, "If ruin comes, when?", axis, "Average time to ruin", traces[2:], [marker]),
        ],
        notes=[
            "Short spells average out before they do harm, and then the starting state stops mattering.",
            sweep_charts.check(traces),
        ],
    )


def shaded_paths(scenario: Scenario, calculator: Calculator) -> Finding:
    charts = calculator.later("Drawing paths", _shaded_paths, scenario, calculator.sampling)
    return Finding(
        charts=charts if isinstance(charts, list) else [charts] * (1 + is_pending(charts)),
        notes=["Each chart is one possible future. Change the seed under Simulation to see others."],
    )


def _shaded_paths(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> list[Chart]:
    model = expected(Regimes, scenario.model)
    length = average_spell(model)
    horizon = min(_SPELLS_SHOWN * length, _MOST_CLAIMS_SHOWN / model.averages.claim_rate)
    drawn = sampling.of(scenario.net_model, progress).sample_paths(scenario.capital, horizon, 20)
    # One of each kind, where there are both.
    survived, ruined = ([path for path in drawn if path.ruined == wanted] for wanted in (False, True))
    ruined.sort(key=lambda path: -path.times[-1])
    shown = [survived[0], ruined[0]] if survived and ruined else (survived or ruined)[:2]
    best, *middle, worst = (state.name for state in _best_to_worst(model))
    colours: dict[str, Colour] = {best: "green", worst: "orange", **dict(zip(middle, cycle(_SHADES)))}
    charts = []
    for path in shown:
        axis, factor = ranges.time_axis("Time", float(path.times[-1]), scenario.year)
        spans, start = [], 0.0
        for index, run in groupby(zip(path.states.tolist(), path.times.tolist(), strict=True), lambda each: each[0]):
            name, end = model.states[index].name, list(run)[-1][1] * factor
            spans.append(Span(name, start, end, colours[name]))
            start = end
        times, surplus = paths.thinned(path.times, path.surplus)
        title = "A future that ends in ruin" if path.ruined else "A future that survives"
        charts.append(
            Chart(
                title,
                axis,
                Axis(ranges.titled("Surplus", scenario.currency)),
                [Series("paths", "Surplus", times * factor, surplus, colour="ink")],
                f"{title}, shaded by state. It passes through {len(spans)} spells.",
                [Marker("Ruin", y=0, colour="red")],
                spans,
            )
        )
    return charts


def _state_rows(scenario: Scenario, states: tuple[State, ...]) -> Iterator[Row]:
    for state in states:
        claims = f"claims {rate(state.claim_rate, scenario)}"
        yield f"State {state.name}", f"{claims}. {sizes(state.claim_size, scenario.currency)}"


def _switching_rows(scenario: Scenario, switching: tuple[tuple[float, ...], ...]) -> Iterator[Row]:
    states = expected(Regimes, scenario.model).states
    for state, rates in zip(states, switching, strict=True):
        exits = [f"to {to.name} {wording.exactly(each)}" for to, each in zip(states, rates, strict=True) if each]
        lasts = f"{wording.duration(1 / sum(rates), scenario.year)} on average"
        yield f"Spells of {state.name}", f"{lasts}; switches a {scenario.time_unit}: {', '.join(exits)}"


def _start_row(scenario: Scenario, start: str) -> Iterator[Row]:
    yield "Starts in", "any state, by its long-run share" if start == STATIONARY else start


SPEC = ModelSpec(
    kind=Regimes,
    title="Good and bad times",
    assumes="Good and bad spells take turns, each with its own claims.",
    why=(
        "Claims follow the economy and the weather: good and bad spells take turns, and a long bad one drains capital. "
        "Look here if your losses come in bad seasons or bad years, even though the long-run average is profitable."
    ),
    method=(
        "A Markov chain with switching rates Q moves between the states, and each state has its own claim rate and "
        "claim law. With any laws, the Laplace transform of ψ in capital, one entry for each starting state, solves",
        Latex(r"\big(Q + s\,\operatorname{diag}(c - T_i(s))\big)\,\hat\psi(s) = c\,\psi(0) - T(s)"),
        "Here Tᵢ is state i's claim rate times the transform of the tail of its claims. The points where the matrix "
        "is singular fix ψ(0), and the transform is then inverted numerically. For exponential, Erlang and "
        "hyperexponential claims, ψ is a sum of exponentials.",
    ),
    examples=EXAMPLES,
    rows={"states": _state_rows, "switching": _switching_rows, "start": _start_row},
    beside=beside_classical("Always average times"),
    tabs={"Good or bad start": starts, "Length of spells": spells, "Sample paths": shaded_paths},
)
