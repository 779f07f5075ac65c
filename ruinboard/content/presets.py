"""Examples to start from."""

from ruin_core import Classical, Exponential, Gamma, Hyperexponential, Lognormal, Pareto, Scenario, Uniform
from ruin_core.laws import Law

POLISH_INSURER: Scenario = Scenario(
    Classical(premium_rate=70_400, claim_rate=4, claim_size=Uniform(10_000, 22_000)),
    capital=500_000,
    name="Polish insurer",
    currency="PLZ",
)


def _example(name: str, claim_size: Law, loading: float, capital: float) -> Scenario:
    model = Classical(premium_rate=claim_size.mean, claim_rate=1, claim_size=claim_size)
    return Scenario(model.with_loading(loading), capital=capital, name=name)


# From Wong, "Cramer-Lundberg Model", and van der Zande, "Analysis of the expected time to ruin in several insurance
# models". The two heavy-tailed examples are there for contrast.
PRESETS = {
    scenario.name: scenario
    for scenario in (
        POLISH_INSURER,
        _example("Exponential claims (Wong)", Exponential(1), 0.2, 10),
        _example("Hyperexponential claims (Wong)", Hyperexponential((0.2, 0.8), (1 / 0.7, 1 / 1.12)), 0.2, 10),
        _example("Erlang-2 claims (Wong)", Gamma(2, 2), 0.2, 10),
        _example("Exponential claims (van der Zande)", Exponential(1.5), 1 / 3, 5),
        _example("Lognormal claims", Lognormal(0, 1), 0.2, 80),
        _example("Pareto claims", Pareto(3, 2), 0.2, 80),
    )
}
