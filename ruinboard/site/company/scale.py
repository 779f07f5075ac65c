"""The range of a company's capital slider."""

import math

from ruin_core import Company
from ruinboard.charts.scales import round_above

_DEVIATIONS = 8
_LARGEST_FALL = 20  # in average claims, since a heavy tail may have no variance


def ample_capital(company: Company) -> float:
    """From a rough spread of the year's result, which neither main slider moves."""
    variance, exposed = company.assets.deviation**2, 0.0
    for line in company.lines:
        size, claims = line.claim_size, line.claim_rate * line.claim_size.mean
        luck = claims * min(size.moment(2) / size.mean, _LARGEST_FALL * size.mean)
        variance += luck + (claims * line.frequency_cv) ** 2 + (line.reserves * line.reserve_cv) ** 2
        exposed += claims + line.reserves
    spread = math.sqrt(variance + (exposed * company.cost_cv) ** 2)
    return round_above(_DEVIATIONS * spread + (company.requirement or 0), (1, 1.5, 2, 3, 5, 7.5, 10))
