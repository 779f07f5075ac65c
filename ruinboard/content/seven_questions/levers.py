"""How capital and premium move the chance of ruin."""

from dataclasses import replace

import numpy as np

from ruin_core import Classical, Estimate, Scenario
from ruin_core.arrays import Floats
from ruin_core.progress import Progress, unreported
from ruin_core.results import caught, known, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Heatmap, Marker
from ruinboard.charts.scales import round_above
from ruinboard.content import cases, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.board.openings import OfModel
from ruinboard.content.board.views import view_of
from ruinboard.content.finding import Finding
from ruinboard.content.seven_questions.enquiry import Enquiry

_MAP_CAPITALS, _MAP_MARGINS = 41, 25
_COLOURS: tuple[Colour, ...] = ("purple", "green")


def find(enquiry: Enquiry) -> Finding:
    scenario, calculator = enquiry.given, enquiry.calculator
    found = ruin.work_out(scenario, calculator)
    others = [margin for margin in (0.05, 0.2, 0.1) if abs(margin - scenario.model.loading) > 0.004]
    beside = [
        line
        for margin, colour in zip(others, _COLOURS, strict=False)
        for line in cases.line(
            _priced(scenario, margin), calculator, f"{wording.percent(margin)} margin", found.capitals[-1], colour
        )
    ]
    main = ruin.chart(found, beside, f"Today's {wording.percent(scenario.model.loading)} margin")
    by_margin = sweeps.trace(calculator, sweeps.over_margin(scenario))
    opening, view = OfModel.beside(found.simulated_chance), view_of(scenario, calculator)
    return Finding(
        opening.answer(view),
        [
            main,
            sweep_charts.by_margin(scenario, "Against premium, with today's capital", by_margin),
            caught(_map, enquiry, max(found.capitals[-1], ranges.capital_scale(scenario.model) / 2)),
        ],
        [enquiry.grid("Chance of ruin, ever", _chance)],
        [_lesson(enquiry), f"Against capital: {ruin.check(found).sentence}", _labelled(sweep_charts.check(by_margin))],
        opening.figures(view),
    )


def _labelled(check: str) -> str:
    return check and f"Against premium: {check}"


def _priced(scenario: Scenario, margin: float) -> Scenario:
    return replace(scenario, model=scenario.model.with_loading(margin))


def _chance(model: Classical, capital: float) -> str:
    return wording.estimate(model.ruin_probability(capital).whole())


def _lesson(enquiry: Enquiry) -> str:
    if enquiry.ruin_is_certain:
        return "No capital makes up for premiums that do not exceed the claims: first the margin must be positive."
    rate = enquiry.theory("adjustment_coefficient")
    if not isinstance(rate, Estimate):
        return "These claims are heavy-tailed: one huge claim causes ruin, so each further unit of capital helps less."
    return (
        f"At today's margin, each further {enquiry.money(np.log(2) / rate.value)} of capital about halves the chance "
        "of ever being ruined. A higher margin makes every unit of capital work harder."
    )


def _map(enquiry: Enquiry, top: float) -> Chart:
    scenario = enquiry.given
    lowest = min(0.0, np.floor(10 * scenario.model.loading) / 10)
    # Closest together near break-even, where the colours change fastest.
    rising = sweeps.top_margin(scenario) * np.linspace(0, 1, _MAP_MARGINS) ** 1.5
    margins = tuple(np.union1d([lowest], rising).tolist())
    capitals = tuple(np.linspace(0, round_above(top, (1, 2, 5, 10)), _MAP_CAPITALS).tolist())
    bare = replace(_priced(scenario, 0), capital=0)
    chances = needed(enquiry.calculator.later("Drawing the map", _chances, bare, margins, capitals))
    limit = wording.percent(scenario.target)
    scale = Axis(
        f"Chance of ruin{ruin.span(scenario)}", "probability", log=True, low=min(1e-5, scenario.target / 10), high=1
    )
    return Chart(
        "Capital and premium together",
        ranges.capital_axis(scenario),
        Axis(sweep_charts.MARGIN_AXIS.title, "percent"),
        [],
        f"A map of the chance of ruin. It falls with capital and with the margin; a line marks the {limit} limit.",
        [Marker("Today", scenario.capital, scenario.model.loading)],
        heatmap=Heatmap(capitals, margins, chances, scale, scenario.target, f"Your {limit} limit"),
    )


def _chances(
    scenario: Scenario, margins: tuple[float, ...], capitals: tuple[float, ...], progress: Progress = unreported
) -> Floats:
    rows = []
    for index, margin in enumerate(margins):
        progress(index / len(margins))
        priced = _priced(scenario, margin)
        net = known(caught(getattr, priced, "net_model"))
        # The only net insurer that does not exist is one whose treaty costs more than all its income.
        if net is None:
            rows.append(np.full(len(capitals), 1.0 if scenario.limit_horizon is None else np.nan))
        else:
            rows.append(ruin.theory_curve(net, capitals, scenario.limit_horizon).value)
    return np.array(rows)
