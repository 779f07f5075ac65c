"""Other ways in which people give a law: by its mean and spread, which is read; by other names, which are explained."""

import math
from typing import Any

from ruin_core.checks import number, shown
from ruin_core.errors import InvalidInput

MOMENTS = ("mean", "sd", "cv")

# The coefficients of variation that keep each law's own parameters within their limits.
_SPREADS = {"lognormal": (0.001001, 6e7), "gamma": (0.001, 31.6)}
_OWN_KEYS = {"lognormal": "mu and sigma, which are of the logarithm of the amount", "gamma": "shape and rate"}
_KNOWN_AS = {
    "erlang": "gamma",
    "lomax": "pareto",
    "pareto1": "single_pareto",
    "european_pareto": "single_pareto",
    "fixed": "constant",
    "deterministic": "constant",
    "degenerate": "constant",
}
_INVERSES = {("gamma", "scale"): "rate", ("exponential", "rate"): "mean", ("exponential", "lambda"): "mean"}


def own_parameters(given: dict[str, Any], terms: tuple[str, ...]) -> dict[str, Any]:
    """The table of a law without its policy `terms`, and with `mean` and `sd` or `cv` turned into its own keys."""
    table = {key: value for key, value in given.items() if key not in terms}
    law, shape = table.get("law"), table.get("shape")
    if not isinstance(law, str):
        return table
    _explain_other_names(law, table)
    if law == "pareto" and "limit" in given and isinstance(shape, int | float) and 0 < shape <= 1:
        return table | {"law": "burr", "power": 1}  # the same law, in the family that may have no average
    if law not in _SPREADS:
        return table
    either = f"Give the {law} law either by mean with sd or cv, or by {_OWN_KEYS[law]}."
    if not table.keys() & MOMENTS:
        if isinstance(mu := table.get("mu"), int | float) and mu > 50:
            raise InvalidInput(f"mu must be at most 50, not {shown(mu)}. {either}")
        return table
    if table.keys() not in ({"law", "mean", "sd"}, {"law", "mean", "cv"}):
        raise InvalidInput(f"{either} This one has {', '.join(shown(key) for key in list(table)[:6] if key != 'law')}.")
    mean = number("mean", table["mean"])
    if "cv" in table:
        cv = number("cv", table["cv"], *_SPREADS[law])
    else:
        cv = number("sd / mean", number("sd", table["sd"]) / mean, *_SPREADS[law])
    if law == "gamma":
        return {"law": law, "shape": cv**-2, "rate": cv**-2 / mean}
    variance = math.log1p(cv**2)
    return {"law": law, "mu": math.log(mean) - variance / 2, "sigma": math.sqrt(variance)}


def _explain_other_names(law: str, table: dict[str, Any]) -> None:
    if law in _KNOWN_AS:
        raise InvalidInput(f'The {law} law is a {_KNOWN_AS[law]} law; write law = "{_KNOWN_AS[law]}".')
    if law == "pareto" and table.keys() & {"minimum", "min", "threshold", "xm"}:
        raise InvalidInput(
            'The pareto law starts at 0 (Lomax). For one that starts at a minimum, write law = "single_pareto", '
            "with shape and minimum."
        )
    for key, value in table.items():
        if inverse := _INVERSES.get((law, key)):
            raise InvalidInput(
                f"The {law} law takes {inverse} = 1 / {key}; "
                f"write {inverse} = {1 / number(key, value):.10g} in place of {key}."
            )
