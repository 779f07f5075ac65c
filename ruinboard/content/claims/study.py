"""A ledger with its fits, and the insurer that they describe."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from ruin_core import Classical, Empirical, InvalidInput, Law, NoAnswer, RuinError, Scenario
from ruin_core.arrays import floats
from ruin_core.cached import cached_property
from ruin_core.claims import Arrivals, Bootstrap, Fits, Ledger, advice, check_arrivals, tail, uncertainty
from ruin_core.claims.advice import AdvisedLaw, advise_law, capital_for, chosen_law
from ruin_core.claims.choices import Choice
from ruin_core.claims.fitting import fit_sample
from ruin_core.claims.history import History, history_of, index_factors
from ruin_core.claims.noticing import piled_limit, reporting_threshold
from ruin_core.claims.sample import Sample
from ruin_core.company.assumptions import MAX_INFLATION, MIN_INFLATION
from ruin_core.company.lines import MAX_FREQUENCY_CV
from ruin_core.decisions.assessment import Assessment, assess
from ruin_core.laws import Spliced
from ruin_core.progress import Progress, part, unreported
from ruin_core.reinsurance.treaties import Treaty
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.charts.scales import round_above
from ruinboard.content import ranges

SAMPLE = Path(__file__).with_name("invented_claims.csv")
ADVISED = "advised"
USUAL_LOADING = advice.USUAL_LOADING
MOST_DAYS = 73_000
_LONGEST_NAME = 60
_TWO_DIGITS = tuple(tenths / 10 for tenths in range(10, 101))
BUDGET = 3e7


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    ledger: Ledger
    fits: Fits
    target: float
    advice: AdvisedLaw

    @classmethod
    def of(cls, file_name: str, ledger: Ledger, target: float) -> "Study":
        name = "".join(filter(str.isprintable, PurePath(file_name).stem.replace("_", " ")))[:_LONGEST_NAME]
        return _studied(wording.capitalised(name), ledger, target, None, None, 0.0)

    @property
    def suggested_capital(self) -> float:
        """Enough for the limit under the advised law at the usual margin, rounded up."""
        return _rounded(self.advice.capital, self.advice.law)

    @cached_property
    def history(self) -> History | None:
        return history_of(self.ledger)

    # These caches live and die with the study, and so with the visitor's file.
    @cached_property
    def redone(self) -> Callable[[float | None, float | None, float], "Study"]:
        return lru_cache(2)(partial(_studied, self.name, self.ledger, self.target))

    @cached_property
    def law_of(self) -> Callable[[Choice], Law]:
        return lru_cache(24)(partial(chosen_law, self.fits.sample, self.fits.ranked))


def _studied(
    name: str, ledger: Ledger, target: float, threshold: float | None, limit: float | None, inflation: float
) -> Study:
    """Claims are indexed, but policy limits stay as they were written."""
    amounts, factors = ledger.amounts, floats(1.0)
    floor = reporting_threshold(amounts) if threshold is None else threshold
    limits, censored = (ledger.limits, ledger.at_limit) if limit is None else (None, None)
    if limits is None:
        limits = np.full(len(amounts), limit or piled_limit(amounts))
    if censored is None:
        censored = amounts >= limits
    if inflation:
        factors, limits = index_factors(ledger, inflation), np.maximum(limits, amounts)
        amounts = np.minimum(amounts * factors, limits)
        censored = censored | (amounts >= limits)
    floors = np.minimum(floor * factors, amounts) if floor <= ledger.amounts.min() else floor
    fits = fit_sample(Sample.of(amounts, floors, limits, censored))
    return Study(name, replace(ledger, amounts=amounts), fits, target, advise_law(fits.sample, fits.ranked, target))


@dataclass(frozen=True)
class Terms:
    """What a ledger does not say. The margin is on the claims as they were, so all laws face the same premium.

    Attributes:
        law: `ADVISED`, or one of `law_names`.
        tail_from: Where a spliced tail starts; None takes the suggestion.
        largest: The largest possible claim, if the user has given one.
        keep_average: Scale the law to the ledger's average claim.
        threshold: The reporting threshold; None takes what was noticed.
        limit: One policy limit for all claims, infinite for none; None takes what was read or noticed.
        inflation: The yearly rate at which claims are indexed to the last year's prices.
        recent_volume: Take the number of claims from the last twelve months.
    """

    law: str
    days: float | None
    loading: float
    capital: float
    target: float
    tail_from: float | None = None
    largest: float | None = None
    keep_average: bool = True
    threshold: float | None = None
    inflation: float = 0.0
    recent_volume: bool = False
    limit: float | None = None

    def __post_init__(self) -> None:
        if self.days is not None and not 1 <= self.days <= MOST_DAYS:
            raise InvalidInput(f"The period covered must be from 1 to {MOST_DAYS:,} days.")
        if not -1 <= self.loading <= 100:
            raise InvalidInput("The safety margin must be from −100% to 10,000%.")
        if not 0 <= self.capital <= 1e30:
            raise InvalidInput("The capital must be a number, 0 or more.")
        if self.tail_from is not None and not 0 < self.tail_from <= 1e30:
            raise InvalidInput("The tail must start at an amount above 0.")
        if self.largest is not None and not 0 < self.largest <= 1e30:
            raise InvalidInput("The largest possible claim must be an amount above 0.")
        if not MIN_INFLATION <= self.inflation <= MAX_INFLATION:
            low, high = wording.percent(MIN_INFLATION), wording.percent(MAX_INFLATION)
            raise InvalidInput(f"Inflation must be from {low} to {high} a year. Write 3% as 0.03.")


def usual_terms(study: Study, target: float) -> Terms:
    return Terms(ADVISED, study.ledger.days, USUAL_LOADING, study.suggested_capital, target)


def adjusted(study: Study, terms: Terms) -> Study:
    """The study of the claims as indexed, and with the threshold and the limit of the terms."""
    if terms.inflation and study.history is None:
        raise InvalidInput("Indexing for inflation needs the dates of the claims. Say which column holds them.")
    if terms.limit is not None and not terms.limit >= study.fits.sample.largest:
        raise InvalidInput(f"The policy limit cannot be below the largest claim in the file, {_largest(study)}.")
    if not terms.inflation and terms.limit is None and terms.threshold in (None, study.fits.sample.threshold):
        return study
    return study.redone(terms.threshold, terms.limit, terms.inflation)


def _largest(study: Study) -> str:
    return wording.exactly(float(f"{study.fits.sample.largest:.10g}"), study.ledger.currency)


def law_names(study: Study, terms: Terms) -> list[str]:
    *fitted, as_they_were = adjusted(study, terms).fits.laws
    return [ADVISED, as_they_were, *([Spliced.name] if tail_range(study, terms) else []), *fitted]


def tail_range(study: Study, terms: Terms) -> tuple[float, float, float] | None:
    return tail.tail_range(adjusted(study, terms).fits.sample)


def mean_excess(study: Study, terms: Terms) -> tail.MeanExcess:
    return tail.mean_excess(adjusted(study, terms).fits.sample)


def choice(study: Study, terms: Terms) -> Choice:
    """What the terms come to, once the advice and the suggestions are filled in."""
    found = adjusted(study, terms)
    start = found.advice.choice if terms.law == ADVISED else Choice(terms.law)
    if start.law == Empirical.name:
        return start
    tail_from = None
    if start.law == Spliced.name:
        starts = tail_range(study, terms)
        tail_from = terms.tail_from or (starts[1] if starts else None)
    return replace(start, tail_from=tail_from, largest=terms.largest, keep_average=terms.keep_average)


def law(study: Study, terms: Terms) -> Law:
    found, chosen = adjusted(study, terms), choice(study, terms)
    sample, shown = found.fits.sample, partial(wording.exactly, unit=study.ledger.currency)
    if (terms.largest or math.inf) < sample.largest:
        raise InvalidInput(f"The largest possible claim cannot be below the largest in the file, {_largest(found)}.")
    if chosen.law == Spliced.name:
        starts = tail_range(study, terms)
        if not (starts and chosen.tail_from):
            raise InvalidInput("The file has too few different claims to fit a tail. Choose a law instead.")
        if np.sum(sample.amounts[~sample.censored] > chosen.tail_from) < tail.FEWEST_IN_TAIL:
            raise InvalidInput(
                f"A tail needs {tail.FEWEST_IN_TAIL} claims above its start. Start it at or below {shown(starts[2])}."
            )
    elif chosen.law not in found.fits.laws:
        reason = found.fits.not_fitted.get(chosen.law, "It needs a reporting threshold to start from.")
        raise InvalidInput(f"There is no {chosen.law} fit. {reason}")
    return found.advice.law if chosen == found.advice.choice else found.law_of(chosen)


def yearly_rate(study: Study, terms: Terms) -> float | None:
    if not terms.recent_volume:
        return terms.days and 365 * len(study.ledger.amounts) / terms.days
    if not (study.history and study.history.recent_claims):
        raise InvalidInput("Today's volume needs dates over 18 months or more, with a claim in the last twelve.")
    return float(study.history.recent_claims)


def frequency_cv(study: Study, terms: Terms, between_years: float) -> float:
    """The swing in next year's claims: that between years, and the doubt about the average that the ledger leaves."""
    return min(float(f"{math.hypot(between_years, adjusted(study, terms).fits.sample.cost_cv):.3g}"), MAX_FREQUENCY_CV)


def needs_largest(study: Study, terms: Terms) -> bool:
    """Whether the capital for ruin ever is absurd for want of a largest possible claim."""
    chosen, advised = law(study, terms), adjusted(study, terms).advice
    if chosen.largest < math.inf:
        return False
    capital = advised.capital if chosen is advised.law else capital_for(chosen, study.target)
    return advice.is_absurd(capital, advised.empirical_capital)


def insurer(study: Study, terms: Terms) -> Classical:
    """The period only sets the pace, which ruin "ever" does not depend on; a year stands in while it is unknown."""
    rate = (yearly_rate(study, terms) or len(study.ledger.amounts)) / 365
    premium = (1 + terms.loading) * rate * adjusted(study, terms).fits.sample.mean
    return Classical(premium_rate=premium, claim_rate=rate, claim_size=law(study, terms))


def scenario(study: Study, terms: Terms) -> Scenario:
    if yearly_rate(study, terms) is None:
        raise InvalidInput("The file's dates do not give a period. Say how many days it covers.")
    return Scenario(insurer(study, terms), terms.capital, study.name, study.ledger.currency, target=terms.target)


def needed_capital(study: Study, terms: Terms) -> float:
    """Enough for the limit under the chosen law at the usual margin on its average, rounded up."""
    chosen = law(study, terms)
    capital = capital_for(chosen, terms.target)
    if capital is None and terms.law != ADVISED:
        raise NoAnswer("This tail needs more capital than can be computed. Give the largest claim that is possible.")
    return _rounded(capital, chosen)


def _rounded(capital: float | None, law: Law) -> float:
    if capital is None:
        capital = ranges.capital_scale(
            Classical(premium_rate=(1 + USUAL_LOADING) * law.mean, claim_rate=1.0, claim_size=law)
        )
    return round_above(max(capital, law.mean), _TWO_DIGITS)


def tail_choices(study: Study, terms: Terms) -> dict[str, Terms]:
    """By label: no tail, a fitted law, the likeliest generalised Pareto tail, and the advice if it is none of these."""
    found, chosen, currency = adjusted(study, terms), choice(study, terms), study.ledger.currency
    advised = found.advice.choice
    plain = (name for name in (chosen.law, advised.law) if name not in (Empirical.name, Spliced.name))
    fitted = next(plain, found.fits.ranked[0].name)
    tails = {f"Fitted {law_title(fitted)} law": fitted}
    if starts := tail_range(study, terms):
        start = wording.money(terms.tail_from or starts[1], currency)
        tails[f"Likeliest Pareto tail above {start}"] = Spliced.name
        if advised.is_predictive:
            tails[f"Pareto tail above {start}, allowing for doubt"] = ADVISED
    end = f", up to {wording.money(terms.largest, currency)}" if terms.largest else ""
    named = {"None: claims as they were": Empirical.name} | {label + end: name for label, name in tails.items()}
    return {label: replace(terms, law=name) for label, name in named.items()}


def law_title(name: str) -> str:
    """For the middle of a sentence."""
    titles = {"pareto": "Pareto (Lomax)", "single_pareto": "single-parameter Pareto", "weibull": "Weibull"}
    return titles.get(name, name)


def under_each_tail(study: Study, terms: Terms, progress: Progress = unreported) -> dict[str, Assessment | RuinError]:
    return _under(study, tail_choices(study, terms), progress)


def under_each_law(study: Study, terms: Terms, progress: Progress = unreported) -> dict[str, Assessment]:
    """Without those that cannot be brought to the ledger's average."""
    results = _under(study, {name: replace(terms, law=name) for name in adjusted(study, terms).fits.laws}, progress)
    return {name: result for name, result in results.items() if isinstance(result, Assessment)}


def _under(study: Study, choices: dict[str, Terms], progress: Progress) -> dict[str, Assessment | RuinError]:
    def assessed(terms: Terms, report: Progress) -> Assessment:
        return assess(
            Scenario(insurer(study, terms), terms.capital, target=terms.target), budget=BUDGET, progress=report
        )

    return {
        label: caught(assessed, terms, part(progress, index, len(choices)))
        for index, (label, terms) in enumerate(choices.items())
    }


def interval(
    study: Study,
    terms: Terms,
    reinsurance: Treaty | None = None,
    horizon: float | None = None,
    progress: Progress = unreported,
) -> Bootstrap:
    """Net of a treaty and by a horizon (in days), if they are given."""

    def net_figures(model: Classical) -> tuple[float, float]:
        limit: Any = {"horizon": horizon, "limit_applies": "horizon"} if horizon else {}
        scenario = replace(Scenario(model, terms.capital, target=terms.target, reinsurance=reinsurance), **limit)
        result = assess(scenario, budget=BUDGET / 30)
        chance, needed = result.ruin_probability, result.required_capital
        return chance.value if chance else 1.0, needed.value if needed else math.inf

    figures = net_figures if reinsurance or horizon else uncertainty.figures_ever(terms.capital, terms.target)
    sample, model = adjusted(study, terms).fits.sample, insurer(study, terms)
    counted = round(365 * model.claim_rate) if terms.recent_volume else None
    return uncertainty.redraw(sample, choice(study, terms), model, figures, progress=progress, counted=counted)


def arrivals(study: Study) -> Arrivals:
    if study.ledger.date_unit != "day":
        raise NoAnswer(
            f"The claims are dated by {study.ledger.date_unit}, which is too coarse to check how they arrive."
        )
    return check_arrivals(study.ledger.dates)
