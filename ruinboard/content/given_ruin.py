"""What ruin looks like when it happens."""

from collections.abc import Callable, Sequence
from functools import partial

from ruin_core import NoTheory, Scenario, Simulation
from ruin_core.decisions.calculator import Outcome, Sampling, computed
from ruin_core.estimate import Whole
from ruin_core.precision import is_rough
from ruin_core.progress import Progress, unreported
from ruin_core.quantities import MODEL_QUANTITIES, QUANTITIES
from ruin_core.results import caught, known, reason, then
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.figures import Table

QUANTITIES_GIVEN_RUIN = tuple(name for name in MODEL_QUANTITIES if QUANTITIES[name].given_ruin)


def table(
    scenario: Scenario,
    sampling: Sampling,
    quantities: Sequence[str] = QUANTITIES_GIVEN_RUIN,
    progress: Progress = unreported,
) -> Table:
    """Theory beside simulation. All the simulated figures come from one run."""
    simulation = sampling.of(scenario.net_model, progress)
    rows = []
    for quantity in quantities:
        progress(0)
        theory = caught(computed, scenario, quantity)
        simulated = caught(_simulated, simulation, quantity, scenario.capital)
        show = figures.formatter(scenario, quantity)
        cells = then(theory, partial(_theory_cell, show)), then(simulated, partial(_simulation_cell, show))
        rows.append((figures.label(scenario, quantity), *(known(x) or "–" for x in cells), _remark(theory, simulated)))
    return Table(("If ruin happens", "Theory", "Simulation (95% interval)", "Check"), rows)


def _simulated(simulation: Simulation, quantity: str, capital: float) -> Whole:
    found: Whole = getattr(simulation, quantity)(capital).whole()
    return found


def _theory_cell(show: Callable[[float], str], theory: Whole) -> str:
    return wording.estimate(theory, show) + f" ({wording.accuracy(theory)})" * is_rough(theory)


def _simulation_cell(show: Callable[[float], str], simulated: Whole) -> str:
    return f"{show(simulated.value)} ({wording.interval(simulated.low, simulated.high, show)})"


def _remark(theory: Outcome, simulated: Outcome) -> str:
    if isinstance(theory, NoTheory):
        return reason(simulated) or "Simulated only."
    if (line := known(theory)) and (dot := known(simulated)):
        return "They agree." if wording.agreement(line, dot).agrees else "They differ by more than chance."
    return reason(theory) or reason(simulated)
