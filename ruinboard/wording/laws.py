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
        meaning: What it is, for the editor's help.
        typical: The shape that the editor starts from, at any scale.
        labels: The parameters that get a number box.
        scale: The one among them that is hidden while the average is held, since it would only move that.
        percentages: Those among them that are typed as percentages.
    """

    title: str
    meaning: str
    typical: Law
    labels: Mapping[str, str] = field(default_factory=dict)
    scale: str | None = None
    percentages: tuple[str, ...] = ()


_SHAPE_AND_SCALE = {"shape": "Shape", "scale": "Scale"}

LAW_SPECS = {
    spec.typical.name: spec
    for spec in (
        LawSpec(
            "Uniform",
            "Every amount between two ends is equally likely.",
            laws.Uniform(10, 22),
            {"low": "Smallest", "high": "Largest"},
        ),
        LawSpec("Exponential", "A light tail, set by the average alone.", laws.Exponential(1)),
        LawSpec(
            "Gamma (Erlang)",
            "A light tail, with any spread. Give the standard deviation, or the shape.",
            laws.Gamma(2, 1),
            {"shape": "Shape", "rate": "Rate"},
            "rate",
        ),
        LawSpec(
            "Hyperexponential",
            "Several exponential laws: many small amounts, and a few large ones.",
            laws.Hyperexponential((0.8, 0.2), (0.5, 3)),
        ),
        LawSpec(
            "Lognormal",
            "A heavy tail, with any spread. Give the standard deviation, or the figures of the logarithm.",
            laws.Lognormal(0, 1),
            {"mu": "Mean of the logarithm", "sigma": "Spread of the logarithm"},
            "mu",
        ),
        LawSpec(
            "Pareto from zero (Lomax)",
            "Pareto type II: amounts start at 0, and the share above x is (scale / (scale + x))^shape. "
            "If none is below some threshold, choose “Pareto from a minimum”.",
            laws.Pareto(3, 1),
            _SHAPE_AND_SCALE,
            "scale",
        ),
        LawSpec(
            "Pareto from a minimum",
            "The single-parameter, European or type I Pareto that reinsurers quote: no amount is below the smallest, "
            "and the share above x is (smallest / x)^shape. A shape of 1 or less needs a limit.",
            laws.SinglePareto(3.5, 1),
            {"shape": "Shape", "minimum": "Smallest"},
            "minimum",
        ),
        LawSpec(
            "Burr",
            "A hump, then a Pareto tail: the share above x is (1 + (x / scale)^power)^−shape. "
            "If shape × power is 1 or less, it needs a limit.",
            laws.Burr(2, 2, 1),
            {"shape": "Shape", "power": "Power", "scale": "Scale"},
            "scale",
        ),
        LawSpec(
            "Weibull",
            "The tail is heavy if the shape is below 1, and light above it.",
            laws.Weibull(0.8, 1),
            _SHAPE_AND_SCALE,
            "scale",
        ),
        LawSpec("Constant", "Always the same amount.", laws.Constant(1)),
        LawSpec(
            "Empirical",
            "Observed amounts, or a table of them with weights. Nothing is larger than the largest.",
            laws.Empirical((0.25, 0.5, 0.75, 1, 2.5)),
        ),
        LawSpec(
            "Mixture",
            "Several kinds of amount, each with its share and its own law.",
            laws.Mixture((0.95, 0.05), (laws.Gamma(2, 2), laws.Lognormal(2, 1))),
        ),
        LawSpec(
            "Body with a Pareto tail",
            "A spliced law: one law up to a threshold, and a generalised Pareto tail above it. The larger the tail "
            "shape, the heavier the tail: below 0 it ends, at 0 it is exponential, and from 1 it needs a limit.",
            laws.Spliced(laws.Lognormal(0, 1), 4, 0.08, 0.25, 2.5),
            {
                "threshold": "Tail starts at",
                "tail_weight": "Share in the tail (%)",
                "tail_shape": "Tail shape",
                "tail_scale": "Tail scale",
            },
            percentages=("tail_weight",),
        ),
        LawSpec(
            "Table of return periods",
            "The loss that the year’s largest event passes once in so many years. Between and beyond the points it is "
            "Pareto.",
            laws.ReturnPeriods((10, 50, 200), (1, 2, 3)),
        ),
        LawSpec(
            "Phase-type",
            "The time to leave a chain of phases. Each row gives the rates to the other phases, and in its own place "
            "minus the whole rate of leaving. Type another starting chance to add a phase.",
            laws.PhaseType((1, 0), ((-3, 2), (0.5, -1))),
        ),
    )
}


def title(value: Law) -> str:
    """'Lognormal, with a deductible and a limit'."""
    if not isinstance(value, laws.Layer):
        return LAW_SPECS[value.name].title
    terms = [term for term, amount in (("a deductible", value.deductible), ("a limit", value.limit)) if amount]
    return f"{title(value.law)}, with {' and '.join(terms)}" if terms else title(value.law)


def law(value: Law, unit: str = "") -> str:
    """'Uniform, average 16,000 PLZ, standard deviation 3,460 PLZ'."""
    spread = money(math.sqrt(value.variance), unit)
    return f"{title(value)}, average {money(value.mean, unit)}, standard deviation {spread}"
