"""A claim-by-claim insurer as a company, with bad years added."""

from ruin_core.averages import HasAverages
from ruin_core.company import Company, Line
from ruin_core.reinsurance.treaties import Treaty

# Illustrative, and modest: together about 7% of the claims, where the standard formula takes 6% to 19% of the premium.
ORDINARY_FREQUENCY_CV, ORDINARY_COST_CV = 0.06, 0.04


def with_ordinary_bad_years(insurer: HasAverages, year: float, treaty: Treaty | None = None) -> Company:
    """A `year` has that many of the insurer's time units. Its premium is already net of expenses."""
    line = Line(
        name="All business",
        premium=insurer.premium_rate * year,
        claim_rate=insurer.claim_rate * year,
        claim_size=insurer.claim_size,
        frequency_cv=ORDINARY_FREQUENCY_CV,
        reinsurance=(treaty.cover,) if treaty else (),
    )
    return Company(lines=(line,), cost_cv=ORDINARY_COST_CV)
