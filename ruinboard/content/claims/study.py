"""A ledger with its fits, and the insurer that they describe."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from ruin_core import Classical, InvalidInput, NoAnswer, Scenario
from ruin_core.claims import Bootstrap, Fits, Ledger, bootstrap, fit_laws
from ruin_core.decisions import ModelResult, assess, required_capital
from ruinboard.charts.scales import round_above
from ruinboard.content import ranges
from ruinboard.content.figures import Progress, part, unreported

SAMPLE = Path(__file__).with_name("invented_claims.csv")
USUAL_LOADING = 0.1
MOST_DAYS = 73_000
_LONGEST_NAME = 60
_TWO_DIGITS = tuple(tenths / 10 for tenths in range(10, 101))


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    ledger: Ledger
    fits: Fits
    suggested_capital: float
    """Enough for the limit under the advised law at the usual margin, rounded up."""

    @classmethod
    def of(cls, file_name: str, ledger: Ledger, target: float) -> "Study":
        fits = fit_laws(ledger.amounts)
        insurer = _classical(fits, fits.advised.name, 1.0, USUAL_LOADING)
        try:
            capital = required_capital(insurer, target).value
        except NoAnswer:
            capital = ranges.capital_scale(insurer)
        name = "".join(filter(str.isprintable, PurePath(file_name).stem.replace("_", " ")))[:_LONGEST_NAME]
        return cls(
            name[:1].upper() + name[1:], ledger, fits, round_above(max(capital, fits.empirical.mean), _TWO_DIGITS)
        )


@dataclass(frozen=True)
class Terms:
    """What a ledger does not say. The margin is on the claims as they were, so all laws face the same premium."""

    law: str
    days: float | None
    loading: float
    capital: float
    target: float

    def __post_init__(self) -> None:
        if self.days is not None and not 1 <= self.days <= MOST_DAYS:
            raise InvalidInput(f"The period covered must be from 1 to {MOST_DAYS:,} days.")
        if not -1 <= self.loading <= 100:
            raise InvalidInput("The safety margin must be from −100% to 10,000%.")
        if not 0 <= self.capital <= 1e30:
            raise InvalidInput("The capital must be a number, 0 or more.")


def insurer(study: Study, terms: Terms) -> Classical:
    """The period only sets the pace, which ruin "ever" does not depend on; a year stands in while it is unknown."""
    if terms.law not in study.fits.laws:
        raise InvalidInput(f"There is no {terms.law} fit. {study.fits.not_fitted.get(terms.law, '')}")
    return _classical(study.fits, terms.law, len(study.ledger.amounts) / (terms.days or 365), terms.loading)


def _classical(fits: Fits, law: str, rate: float, loading: float) -> Classical:
    premium = (1 + loading) * rate * fits.empirical.mean
    return Classical(premium_rate=premium, claim_rate=rate, claim_size=fits.laws[law])


def scenario(study: Study, terms: Terms) -> Scenario:
    if terms.days is None:
        raise InvalidInput("The file's dates do not give a period. Say how many days it covers.")
    return Scenario(insurer(study, terms), terms.capital, study.name, study.ledger.currency, target=terms.target)


def under_each_law(study: Study, terms: Terms, progress: Progress = unreported) -> dict[str, ModelResult]:
    results = {}
    for index, law in enumerate(study.fits.laws):
        model = insurer(study, replace(terms, law=law))
        report = part(progress, index, len(study.fits.laws))
        results[law] = assess(model, terms.capital, terms.target, budget=3e7, progress=report)
    return results


def interval(study: Study, terms: Terms, progress: Progress = unreported) -> Bootstrap:
    return bootstrap(study.ledger.amounts, insurer(study, terms), terms.capital, terms.target, progress=progress)
