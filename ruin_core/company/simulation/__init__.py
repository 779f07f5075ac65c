"""Monte Carlo for the company. It samples the true laws and shares no code with the theory, not even treaty prices."""

from ruin_core.company.simulation.simulation import CompanySimulation

__all__ = ["CompanySimulation"]
