"""Edits of a law that leave the rest of it as it was: its average, its policy terms, its other parts."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TypeGuard

from scipy.optimize import brentq

from ruin_core import InvalidInput
from ruin_core.checks import number
from ruin_core.file_format import law_from_dict
from ruin_core.laws import Law, Layer, Mixture, PhaseType
from ruinboard import wording

_WIDEST_SEARCH = 24  # doublings of the losses, either way: enough for a premium that was typed in millions


def losses(law: Law) -> Law:
    """The law before any deductible and limit."""
    return law.law if isinstance(law, Layer) else law


def with_losses(law: Law, new: Law) -> Law:
    return replace(law, law=new) if isinstance(law, Layer) else new


def with_term(name: str, amount: float | None, law: Law) -> Law:
    """With another deductible or limit. An amount of None removes it."""
    terms = law if isinstance(law, Layer) else Layer(law)
    terms = replace(terms, limit=amount) if name == "limit" else replace(terms, deductible=amount or 0.0)
    return terms if terms.deductible or terms.limit else terms.law


def at_average(law: Law, mean: float) -> Law:
    """Larger or smaller losses, under the same deductible and limit."""
    if not _has_terms(law) or math.isclose(law.mean, number("mean", mean), rel_tol=1e-14):
        return law.with_mean(mean)

    def grown(doublings: float) -> Law:
        return _with_losses_scaled(law, 2**doublings)

    side = 1 if law.mean < mean else -1
    with suppress(InvalidInput):
        for far in range(side, side * _WIDEST_SEARCH, side):
            if side * (grown(far).mean - mean) >= 0:
                return grown(brentq(lambda doublings: grown(doublings).mean - mean, far - side, far, xtol=1e-15))
    raise InvalidInput(
        f"No law of this kind has an average of {wording.number(mean)} under this deductible and limit. "
        "Check that they are in the same unit as the claims."
    )


def _has_terms(law: Law) -> bool:
    return isinstance(law, Layer) or (isinstance(law, Mixture) and any(map(_has_terms, law.laws)))


def _with_losses_scaled(law: Law, factor: float) -> Law:
    if isinstance(law, Mixture):
        return replace(law, laws=tuple(_with_losses_scaled(part, factor) for part in law.laws))
    return with_losses(law, losses(law).scaled(factor))


def change_in_count(old: Law, new: Law) -> float:
    """The factor on the number of paid claims when the same losses get another deductible; otherwise 1."""
    if losses(old) != losses(new):
        return 1.0
    before, after = (float(law.law.sf(law.deductible)) if _deducts(law) else 1.0 for law in (old, new))
    return after / before


def _deducts(law: Law) -> TypeGuard[Layer]:
    return isinstance(law, Layer) and law.deductible > 0


def of_kind(typical: Law, old: Law) -> Law:
    """A typical shape at the old law's average, under its policy terms."""
    if not isinstance(old, Layer):
        return typical.with_mean(old.mean if old.mean < math.inf else float(old.quantile(0.5)))
    return at_average(replace(old, law=typical.with_mean(old.mean + old.deductible)), old.mean)


def with_spread(deviation: float, law: Law) -> Law:
    """A lognormal or gamma law with the same average."""
    return law_from_dict({"law": law.name, "mean": law.mean, "sd": deviation})


def with_share(at: int, share: float, law: Mixture) -> Law:
    if not 0 < share < 1:
        raise InvalidInput("Give a share above 0% and below 100%. The other parts divide the rest.")
    rest = (1 - share) / (1 - law.weights[at])
    return replace(law, weights=tuple(share if i == at else weight * rest for i, weight in enumerate(law.weights)))


def with_part(at: int, part: Law, law: Mixture) -> Law:
    return replace(law, laws=(*law.laws[:at], part, *law.laws[at + 1 :]))


def with_part_halved(at: int, law: Mixture) -> Law:
    """The same law, with a copy of one part at the end."""
    half = law.weights[at] / 2
    return Mixture((*law.weights[:at], half, *law.weights[at + 1 :], half), (*law.laws, law.laws[at]))


def without_part(at: int, law: Mixture) -> Law:
    weights = (*law.weights[:at], *law.weights[at + 1 :])
    return Mixture(tuple(weight / sum(weights) for weight in weights), (*law.laws[:at], *law.laws[at + 1 :]))


def with_start(start: tuple[float, ...], law: PhaseType) -> Law:
    """More chances add phases that lead nowhere else; fewer drop the last."""
    old, phases = len(law.start), range(len(start))
    return PhaseType(
        start,
        tuple(tuple(law.rates[i][j] if max(i, j) < old else -(i == j) / law.mean for j in phases) for i in phases),
    )


def with_row(at: int, row: tuple[float, ...], law: PhaseType) -> Law:
    if len(row) != len(law.start):
        raise InvalidInput(f"Give {len(law.start)} rates, one for each phase, with semicolons between.")
    return replace(law, rates=(*law.rates[:at], row, *law.rates[at + 1 :]))
