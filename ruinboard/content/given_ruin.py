"""What ruin looks like when it happens."""

from ruin_core import NoTheory, RuinError, Scenario, Simulation
from ruin_core.estimate import Whole
from ruin_core.quantities import MODEL_QUANTITIES, QUANTITIES
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.figures import Progress, Sampling, Table, unreported


def table(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Table:
    """Theory beside simulation. All the simulated figures come from one run."""
    simulation = sampling.of(scenario.net_model, progress)
    rows = []
    for quantity in (name for name in MODEL_QUANTITIES if QUANTITIES[name].given_ruin):
        progress(0)
        theory = figures.caught(figures.computed, scenario, quantity)
        simulated = figures.caught(_simulated, simulation, quantity, scenario.capital)
        cells = (_theory_cell(scenario, quantity, theory), _simulation_cell(scenario, quantity, simulated))
        rows.append((figures.label(scenario, quantity), *cells, _remark(theory, simulated)))
    return Table(("If ruin happens", "Theory", "Simulation (95% interval)", "Check"), rows)


def _simulated(simulation: Simulation, quantity: str, capital: float) -> Whole:
    found: Whole = getattr(simulation, quantity)(capital).whole()
    return found


def _theory_cell(scenario: Scenario, quantity: str, theory: Whole | RuinError) -> str:
    if isinstance(theory, RuinError):
        return "–"
    text = figures.value(scenario, quantity, theory)
    return f"{text} ({wording.accuracy(theory)})" if wording.is_rough(theory) else text


def _simulation_cell(scenario: Scenario, quantity: str, simulated: Whole | RuinError) -> str:
    if isinstance(simulated, RuinError):
        return "–"
    show = figures.formatter(scenario, quantity)
    return f"{show(simulated.value)} ({wording.interval(simulated.low, simulated.high, show)})"


def _remark(theory: Whole | RuinError, simulated: Whole | RuinError) -> str:
    if isinstance(simulated, RuinError):
        return str(theory if isinstance(theory, RuinError) and not isinstance(theory, NoTheory) else simulated)
    if isinstance(theory, RuinError):
        return "Simulated only." if isinstance(theory, NoTheory) else str(theory)
    return "They agree." if wording.agreement(theory, simulated).agrees else "They differ by more than chance."
