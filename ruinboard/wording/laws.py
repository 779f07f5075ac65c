"""What the dashboard needs to be told about each law."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ruin_core import laws
from ruin_core.laws import Law
from ruinboard.wording.numbers import money


@dataclass(frozen=True, eq=False)
class LawSpec:
    """A law in a director's words.

    Attributes:
        typical: The shape that the editor starts from, at any scale.
        labels: The parameters that get a number box.
        scale: The one among them that is hidden while the average is held, since it would only move that.
    """

    title: str
    typical: Law
    labels: Mapping[str, str] = field(default_factory=dict)
    scale: str | None = None


_SHAPE_AND_SCALE = {"shape": "Shape", "scale": "Scale"}

LAW_SPECS = {
    spec.typical.name: spec
    for spec in (
        LawSpec("Uniform", laws.Uniform(10, 22), {"low": "Smallest", "high": "Largest"}),
        LawSpec("Exponential", laws.Exponential(1)),
        LawSpec("Gamma (Erlang)", laws.Gamma(2, 1), {"shape": "Shape", "rate": "Rate"}, "rate"),
        LawSpec("Hyperexponential", laws.Hyperexponential((0.8, 0.2), (0.5, 3))),
        LawSpec(
            "Lognormal", laws.Lognormal(0, 1), {"mu": "Mean of the logarithm", "sigma": "Spread of the logarithm"}, "mu"
        ),
        LawSpec("Pareto", laws.Pareto(3, 1), _SHAPE_AND_SCALE, "scale"),
        LawSpec("Weibull", laws.Weibull(0.8, 1), _SHAPE_AND_SCALE, "scale"),
        LawSpec("Constant", laws.Constant(1)),
        LawSpec("Empirical", laws.Empirical((0.25, 0.5, 0.75, 1, 2.5))),
        LawSpec("Mixture", laws.Mixture((0.95, 0.05), (laws.Gamma(2, 2), laws.Lognormal(2, 1)))),
    )
}


def law(value: Law, unit: str = "") -> str:
    """'Uniform, average 16,000 PLZ, standard deviation 3,460 PLZ'."""
    spread = money(math.sqrt(value.variance), unit)
    return f"{LAW_SPECS[value.name].title}, average {money(value.mean, unit)}, standard deviation {spread}"
