"""Which law to advise. It keeps the ledger's average, and its capital is checked against the claims as they were."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ruin_core.claims.choices import Choice, NoAverage, paid_law, spliced_law
from ruin_core.claims.ranking import Fit, missed_tail
from ruin_core.claims.sample import Sample
from ruin_core.claims.tail import tail_range
from ruin_core.decisions import required_capital
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Empirical, Law, Spliced, Uniform
from ruin_core.models import Classical

USUAL_LOADING = 0.1
LEAST_SHARE, MOST_TIMES = 0.9, 3.0  # of the capital that the claims as they were need
_MANY_CLAIMS, _MOST_TIMES_FOR_MANY = 1_000, 10.0  # so many claims pin a fit down, and it is trusted further
LARGEST_TIMES = 3  # the largest claim seen: where a tail that asks for more is stopped
_CLOSE_AIC = 4.0
_MOST_SCALING = 1.25
_AS_THEY_WERE = Choice(Empirical.name)


@dataclass(frozen=True)
class Advice:
    """The choice, its law, and the capitals needed at the usual margin. These are None beyond the theory's reach."""

    choice: Choice
    law: Law
    capital: float | None
    empirical_capital: float | None


def advise(sample: Sample, ranked: tuple[Fit, ...], target: float) -> Advice:
    """The first candidate that passes every check; the claims as they were pass by definition."""
    base = capital_for(sample.empirical, target)
    most_times = _MOST_TIMES_FOR_MANY if sample.count >= _MANY_CLAIMS else MOST_TIMES
    for choice in _candidates(sample, ranked) if base else ():
        assert base
        try:
            law, capital = _tried(sample, ranked, choice, target)
            if capital > most_times * base:
                choice = replace(choice, largest=float(f"{LARGEST_TIMES * sample.largest:.2g}"))
                law, capital = _tried(sample, ranked, choice, target)
            fitted = chosen_law(sample, ranked, replace(choice, keep_average=False))
        except (NoAnswer, InvalidInput):
            continue
        # A tail is fitted to the largest claims alone, and scaling it leaves the other claims as they were.
        is_near = choice.law == Spliced.name or abs(math.log(fitted.mean / sample.mean)) <= math.log(_MOST_SCALING)
        if is_near and LEAST_SHARE * base <= capital <= most_times * base and not missed_tail(law, sample.amounts):
            return Advice(choice, law, capital, base)
    return Advice(_AS_THEY_WERE, sample.empirical, base, base)


def _candidates(sample: Sample, ranked: tuple[Fit, ...]) -> Iterator[Choice]:
    for fit in ranked:
        # Scaled, a uniform law no longer spans the claims, and it allows for nothing larger anyway.
        if fit.aic <= ranked[0].aic + _CLOSE_AIC and not fit.missed_tail and fit.name != Uniform.name:
            yield Choice(fit.name)
    if starts := tail_range(sample):
        yield Choice(Spliced.name, starts[1])


def _tried(sample: Sample, ranked: tuple[Fit, ...], choice: Choice, target: float) -> tuple[Law, float]:
    """The capital is infinite if the law has no average, or needs more than the theory can reach."""
    try:
        law = chosen_law(sample, ranked, choice)
    except NoAverage:
        return sample.empirical, math.inf
    capital = capital_for(law, target)
    return law, math.inf if capital is None else capital


def chosen_law(sample: Sample, ranked: tuple[Fit, ...], choice: Choice) -> Law:
    if choice.law == Empirical.name:
        return sample.empirical
    if choice.law == Spliced.name:
        assert choice.tail_from
        return spliced_law(sample, choice.tail_from, choice.largest, keep_average=choice.keep_average)
    fit = next(fit for fit in ranked if fit.name == choice.law)
    return paid_law(fit.losses or fit.law, sample, choice.largest, keep_average=choice.keep_average)


def capital_for(law: Law, target: float) -> float | None:
    """At the usual margin on the law's average. The claim rate does not matter to ruin ever."""
    try:
        insurer = Classical(premium_rate=(1 + USUAL_LOADING) * law.mean, claim_rate=1.0, claim_size=law)
        return required_capital(insurer, target).value
    except NoAnswer:
        return None
