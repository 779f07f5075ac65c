"""Which law to advise: the one that predicts next year's claims, with the doubt about their tail counted as risk."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ruin_core.claims.choices import Choice, paid_law, spliced_law
from ruin_core.claims.ranking import Fit, missed_tail
from ruin_core.claims.sample import Sample
from ruin_core.claims.tail import tail_range
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Empirical, Law, Spliced, Uniform
from ruin_core.models import Classical
from ruin_core.questions.capital import required_capital

USUAL_LOADING = 0.1
LEAST_SHARE = 0.9  # Two capitals this close are the same to a board.
_MOST_TIMES = 1.5  # A plain fit that needs more than this beside the predictive tail overstates the risk.
_ABSURD_TIMES = 20  # the capital of the claims as they were: from here on, claims that nobody has seen decide it
_CLOSE_AIC = 4.0  # Within this of the best, a fit has substantial support.
_MOST_SCALING = 1.25  # A fit whose average is further than this from the ledger's does not describe it.


@dataclass(frozen=True)
class AdvisedLaw:
    """The choice, its law, and the capitals needed at the usual margin. These are None beyond the theory's reach."""

    choice: Choice
    law: Law
    capital: float | None
    empirical_capital: float | None


def advise_law(sample: Sample, ranked: tuple[Fit, ...], target: float) -> AdvisedLaw:
    """The claims with a predictive tail; or a plain fit, which is simpler, if it needs about the same capital."""
    seen = capital_for(sample.empirical, target)
    usual = AdvisedLaw(Choice(Empirical.name), sample.empirical, seen, seen)
    most_times = math.inf  # With too few claims for a tail, any fit says more than that none will be larger.
    if starts := tail_range(sample):
        choice = Choice(Spliced.name, starts[1], is_predictive=True)
        law = spliced_law(sample, choice)
        usual, most_times = AdvisedLaw(choice, law, capital_for(law, target), seen), _MOST_TIMES
    for choice, law in _plain_fits(sample, ranked) if usual.capital else ():
        assert usual.capital
        if LEAST_SHARE * usual.capital <= (capital := capital_for(law, target) or 0) <= most_times * usual.capital:
            return AdvisedLaw(choice, law, capital, seen)
    return usual


def is_absurd(capital: float | None, empirical_capital: float | None) -> bool:
    """Whether a capital for ruin ever is no guide until the largest possible claim is known."""
    return bool(empirical_capital) and (capital or math.inf) > _ABSURD_TIMES * (empirical_capital or 0)


def _plain_fits(sample: Sample, ranked: tuple[Fit, ...]) -> Iterator[tuple[Choice, Law]]:
    """Those that describe the ledger, best first, scaled to its average."""
    for fit in ranked:
        # Scaled, a uniform law no longer spans the claims, and it allows for nothing larger anyway.
        if fit.aic > ranked[0].aic + _CLOSE_AIC or fit.missed_tail or fit.name == Uniform.name:
            continue
        try:
            law = chosen_law(sample, ranked, choice := Choice(fit.name))
        except (NoAnswer, InvalidInput):
            continue
        is_near = abs(math.log(fit.law.mean / sample.mean)) <= math.log(_MOST_SCALING)
        if is_near and not missed_tail(law, sample.amounts):
            yield choice, law


def chosen_law(sample: Sample, ranked: tuple[Fit, ...], choice: Choice) -> Law:
    if choice.law == Empirical.name:
        return sample.empirical
    if choice.law == Spliced.name:
        return spliced_law(sample, choice)
    fit = next(fit for fit in ranked if fit.name == choice.law)
    return paid_law(fit.losses or fit.law, sample, choice.largest, keep_average=choice.keep_average)


def capital_for(law: Law, target: float) -> float | None:
    """At the usual margin on the law's average. The claim rate does not matter to ruin ever."""
    try:
        insurer = Classical(premium_rate=(1 + USUAL_LOADING) * law.mean, claim_rate=1.0, claim_size=law)
        return required_capital(insurer, target).value
    except NoAnswer:
        return None
