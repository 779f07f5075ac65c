"""One Monte Carlo engine for every model. It samples the true laws and shares no code with the solvers."""

from ruin_core.simulation.paths import RuinEpisode, SamplePath
from ruin_core.simulation.simulation import Simulation

__all__ = ["RuinEpisode", "SamplePath", "Simulation"]
