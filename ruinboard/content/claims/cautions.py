"""What whoever relies on a study has to be told: doubts, and how the claims were treated.

They are kept with an adopted scenario, so they quote ratios at the usual margin, and never a capital.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from ruin_core import Empirical, Law, RuinError
from ruin_core.claims.advice import LEAST_SHARE, USUAL_LOADING, capital_for
from ruin_core.claims.choices import NoAverage
from ruin_core.claims.ranking import MissedTail, missed_tail
from ruin_core.laws import Spliced
from ruin_core.precision import SMALLEST_CHANCE
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.content.claims import history, study
from ruinboard.content.claims.sentences import counted, law_phrase, rough_percent
from ruinboard.content.claims.study import Study, Terms

FEW_CLAIMS = 30
NEEDS_LARGEST = (
    "With no end to this tail, ruin ever needs an absurd capital, set by claims far larger than any in the file. "
    "Give the largest claim that is possible under your policies or treaties."
)
_MUCH_MORE = 3  # times the capital under the chosen tail
_NOTABLE_GAP = 0.05  # between a fit's average and the ledger's


def warnings(found: Study, terms: Terms) -> list[str]:
    """The most important first."""
    return [
        *_about_capital(found, terms),
        *_about_average(found, terms),
        *history.warnings(found, terms),
        *_about_data(found, terms),
    ]


def notes(found: Study, terms: Terms) -> list[str]:
    seen, told = study.adjusted(found, terms), []
    sample, currency = seen.fits.sample, found.ledger.currency
    if sample.threshold:
        how = "seems to list" if terms.threshold is None else "lists"
        told.append(
            f"The file {how} only claims from a reporting threshold of {wording.money(sample.threshold, currency)}, "
            "so the laws are fitted as truncated there. The premium and the capital are for these claims alone."
        )
        if terms.inflation > 0:
            told.append("Earlier years lack the claims that only inflation would have lifted over the threshold.")
    if sample.censored_count:
        limit = f"a limit of {wording.money(sample.limit, currency)}" if sample.limit else "their policy limits"
        told.append(
            f"{counted(sample.censored_count, 'claim')} of {sample.count:,} stopped at {limit}, and the fits treat "
            f"them as censored: the loss was at least that. {_without_limits(seen)}".strip()
        )
    if min(sample.limit_shares) < math.inf:
        cap = wording.money(sample.limit, currency) if sample.limit else "the file's mix of policy limits"
        told.append(f"Each law is capped at {cap}.")
    return told


def _without_limits(seen: Study) -> str:
    best = seen.fits.ranked[0]
    if best.losses is None or seen.fits.sample.threshold:
        return ""
    mean = best.losses.mean
    average = wording.money(mean, seen.ledger.currency) if mean < math.inf else "no finite amount"
    return f"Without limits, claims under {law_phrase(best.name)} would average {average}."


def _capital(found: Study, terms: Terms) -> float | None:
    """Infinite if the tail has no average. None if it cannot be told."""
    try:
        return capital_for(study.law(found, terms), terms.target)
    except NoAverage:
        return math.inf
    except RuinError:
        return None


def _about_capital(found: Study, terms: Terms) -> Iterator[str]:
    seen, chosen, needed = study.adjusted(found, terms), study.choice(found, terms), _capital(found, terms)
    if chosen.law not in (Empirical.name, Spliced.name):
        law = caught(study.law, found, terms)
        if isinstance(law, Law) and (miss := missed_tail(law, seen.fits.sample.amounts)):
            named = wording.capitalised(law_phrase(chosen.law))
            yield f"{named} misses the tail: {_missed(miss, seen)}. Large claims decide ruin."
    if needed != math.inf and caught(study.needs_largest, found, terms) is True:
        yield NEEDS_LARGEST
        return
    if not needed or needed == math.inf:
        return
    base = _capital(found, replace(terms, law=Empirical.name))
    if base and needed < LEAST_SHARE * base:
        yield (
            f"At a like margin, this law asks for only {rough_percent(needed / base)} of the capital that the claims "
            "as they were need."
        )
    others = {label: _capital(found, each) or 0.0 for label, each in study.tail_choices(found, terms).items()}
    label = max(others, key=lambda label: others[label])
    if others[label] > _MUCH_MORE * needed:
        yield f"With the tail “{label}”, {_outcome(others[label], needed)}. The file cannot say which is right."


def _outcome(other: float, needed: float) -> str:
    if other == math.inf:
        return "the average claim is infinite and no capital is enough"
    if other > 1_000 * needed:
        return "the capital needed is beyond any insurer's means"
    return f"the capital needed is {wording.digits(other / needed, 2)} times as much"


def _about_average(found: Study, terms: Terms) -> Iterator[str]:
    sample, currency = study.adjusted(found, terms).fits.sample, found.ledger.currency
    fitted = caught(study.law, found, replace(terms, keep_average=False))
    if not isinstance(fitted, Law) or (terms.keep_average and study.choice(found, terms).is_predictive):
        return
    gap = fitted.mean / sample.mean - 1
    if gap < _NOTABLE_GAP and (terms.keep_average or gap > -_NOTABLE_GAP):
        return
    told = (
        f"As fitted, this law has an average claim of {wording.money(fitted.mean, currency)}, "
        f"{rough_percent(abs(gap))} {'above' if gap > 0 else 'below'} the file's."
    )
    if terms.keep_average:
        yield (
            f"{told} It is scaled down to the file's. But if the fit is right and the file was lucky, "
            f"a margin of up to {rough_percent(gap)} is no margin at all."
        )
    elif gap > 0:
        yield f"{told} With a margin of up to {rough_percent(gap)} on the file's claims, ruin is certain."
    else:
        yield f"{told} That flatters the margin."


def _about_data(found: Study, terms: Terms) -> Iterator[str]:
    fits = study.adjusted(found, terms).fits
    if fits.suggests_infinite_mean:
        yield (
            "A Pareto law with an infinite average would fit better than any law shown. If that is the truth, "
            "no premium is enough without a cap on each claim."
        )
    if fits.sample.count < FEW_CLAIMS:
        yield f"With fewer than {FEW_CLAIMS} claims, the fits and every figure drawn from them are very uncertain."
    elif fits.sample.cost_error > max(terms.loading, USUAL_LOADING):
        yield (
            f"The file gives the yearly cost of claims only to within {rough_percent(fits.sample.cost_error)} "
            "(95% confidence). It cannot show that a smaller margin is any margin."
        )


def _missed(miss: MissedTail, seen: Study) -> str:
    size, largest = (wording.money(amount, seen.ledger.currency) for amount in (miss.size, seen.fits.sample.largest))
    if miss.observed == 1:
        chance = "at " * (miss.expected >= SMALLEST_CHANCE) + wording.odds(-math.expm1(-miss.expected))
        return f"the largest claim is {largest}, and the law puts the chance of one so large in this file {chance}"
    expected = wording.digits(miss.expected, 2) if miss.expected >= 0.01 else "almost none"
    return f"{miss.observed:,} claims reach {size} where it expects {expected}, and the largest is {largest}"
