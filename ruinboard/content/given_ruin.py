"""What ruin looks like when it happens."""

from ruin_core import Estimate, NoTheory, RuinError, Scenario
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.figures import GIVEN_RUIN, Progress, Sampling, Table, unreported


def table(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Table:
    """Theory beside simulation. All the simulated figures come from one run."""
    simulation = sampling.of(scenario.net_model, progress)
    rows = []
    for quantity in GIVEN_RUIN:
        progress(0)
        theory = figures.caught(scenario.theory, quantity)
        simulated = figures.caught(getattr(simulation, quantity), scenario.capital)
        cells = (_theory_cell(scenario, quantity, theory), _simulation_cell(scenario, quantity, simulated))
        rows.append((figures.label(scenario, quantity), *cells, _remark(theory, simulated)))
    return Table(("If ruin happens", "Theory", "Simulation (95% interval)", "Check"), rows)


def _theory_cell(scenario: Scenario, quantity: str, theory: Estimate[float] | RuinError) -> str:
    if isinstance(theory, RuinError):
        return "–"
    text = figures.value(scenario, quantity, theory)
    return f"{text} ({wording.accuracy(theory)})" if wording.is_rough(theory) else text


def _simulation_cell(scenario: Scenario, quantity: str, simulated: Estimate[float] | RuinError) -> str:
    if isinstance(simulated, RuinError):
        return "–"
    show = figures.formatter(scenario, quantity)
    return f"{show(simulated.value)} ({show(simulated.low)} to {show(simulated.high)})"


def _remark(theory: Estimate[float] | RuinError, simulated: Estimate[float] | RuinError) -> str:
    if isinstance(simulated, RuinError):
        return str(theory if isinstance(theory, RuinError) and not isinstance(theory, NoTheory) else simulated)
    if simulated.horizon is not None:
        return "The simulation stopped early, and describes early ruin only."
    if isinstance(theory, RuinError):
        return "Simulated only." if isinstance(theory, NoTheory) else str(theory)
    return "They agree." if wording.agreement(theory, simulated).agrees else "They differ by more than chance."
