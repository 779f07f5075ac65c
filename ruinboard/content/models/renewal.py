"""Uneven arrivals: regular, random and clustered claims of equal frequency."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ruin_core import Classical, Exponential, Gamma, Law, Model, Renewal, Scenario
from ruin_core.decisions.calculator import Calculator
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.charts import Axis, Marker
from ruinboard.content import cases, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.spec import Latex, ModelSpec, beside_classical
from ruinboard.content.presets import POLISH_INSURER

_REGULAR, _CLUSTERED = 4.0, 0.2  # Gamma shapes


def with_waits(insurer: Classical, waits: Law) -> Renewal:
    """The insurer with waits of this shape, and its own claim rate."""
    scaled = waits.with_mean(1 / insurer.claim_rate)
    return Renewal(premium_rate=insurer.premium_rate, waits=scaled, claim_size=insurer.claim_size)


def _polish(rhythm: str, shape: float) -> Scenario:
    model = with_waits(as_classical(POLISH_INSURER.model), Gamma(shape, 1))
    return replace(POLISH_INSURER, model=model, name=f"Polish insurer, {rhythm} claims")


EXAMPLES = (
    _polish("regular", _REGULAR),
    _polish("clustered", _CLUSTERED),
    Scenario(Renewal(premium_rate=1.2, waits=Gamma(2, 1), claim_size=Exponential(1)), 5, "Erlang-2 waits"),
)


def standard_cases(insurer: Classical) -> dict[str, Model]:
    def named(rhythm: str, shape: float) -> str:
        return f"{rhythm}: gamma({wording.digits(shape)}, {wording.digits(shape * insurer.claim_rate)})"

    return {
        "At random: Poisson": insurer,
        named("Regular", _REGULAR): with_waits(insurer, Gamma(_REGULAR, 1)),
        named("Clustered", _CLUSTERED): with_waits(insurer, Gamma(_CLUSTERED, 1)),
    }


def _unevenness(model: Model) -> float:
    """The waits' standard deviation over their mean."""
    return math.sqrt(model.waits.variance) / model.waits.mean if isinstance(model, Renewal) else 1.0


def table(found: cases.Comparison, models: Mapping[str, Model]) -> Table:
    plain = found.table("Time between claims")
    rows = [(name, wording.digits(_unevenness(models[name])), *rest) for name, *rest in plain.rows]
    return Table((plain.headings[0], "Unevenness", *plain.headings[1:]), rows)


def rhythms(scenario: Scenario, calculator: Calculator) -> Finding:
    insurer = as_classical(scenario.model)
    models = standard_cases(insurer)
    random, regular, clustered = models
    if scenario.model not in models.values():
        models["Your waits"] = scenario.model
    gammas = {spread: with_waits(insurer, Gamma(spread**-2, 1)) for spread in np.geomspace(0.5, 2.5, 15).tolist()}
    found = cases.compare(scenario, calculator, models, sweeps.over_models(scenario, gammas))
    answer = found.answer(
        f"The chance of ruin is {found.chance(random)} if claims arrive at random, {found.chance(regular)} if they "
        f"come regularly, and {found.chance(clustered)} if they come in clusters."
    )
    markers = [ruin.limit_marker(scenario), Marker("At random", x=1, colour="grey")]
    return Finding(
        answer,
        [
            found.chart("Same number of claims, different rhythm"),
            sweep_charts.chart(
                "From regular to clustered", Axis("Unevenness of gamma waits"), ranges.ruin_axis(), found.more, markers
            ),
        ],
        [table(found, models)],
        ["Unevenness is the standard deviation of the time between claims, divided by its average.", found.check()],
    )


SPEC = ModelSpec(
    kind=Renewal,
    title="Uneven arrivals",
    assumes="Claims come more evenly, or more in clusters, than at random.",
    why=(
        "Storms, frost and epidemics bring claims in bursts, and a burst can empty the capital before premiums refill "
        "it. Look here if your claims come in clusters, or more evenly than chance would have it."
    ),
    method=(
        "The times W between claims are independent and follow any law; the clock starts just after a claim. Ruin can "
        "only come at a claim, so ψ is the chance that a random walk ever exceeds the capital u. Wiener–Hopf "
        "factorisation gives it for any laws:",
        Latex(r"\psi(u) = P\Big(\max_n \sum_{i=1}^n (X_i - c\,W_i) > u\Big)"),
    ),
    examples=EXAMPLES,
    beside=beside_classical("Claims at random"),
    tabs={"Regular or clustered": rhythms},
)
