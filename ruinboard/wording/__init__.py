"""Numbers and findings in a director's words. Everything returns plain text; escape it where it is shown."""

from ruinboard.wording.columns import Unit
from ruinboard.wording.escaping import cell, file_stem, markdown
from ruinboard.wording.estimates import (
    Agreement,
    accuracy,
    agreement,
    below,
    estimate,
    in_full,
    interval,
    is_swamped,
    miss,
    verdict,
)
from ruinboard.wording.formulas import closed_form
from ruinboard.wording.laws import LAW_SPECS, law
from ruinboard.wording.names import APPROXIMATION_NAMES, COVER_NAMES, capitalised, layer, listed, slip, terms, treaty
from ruinboard.wording.numbers import (
    chance,
    digits,
    duration,
    exactly,
    money,
    number,
    odds,
    percent,
    period,
    probability,
    yearly,
    yearly_interest,
)

__all__ = [
    "APPROXIMATION_NAMES",
    "COVER_NAMES",
    "LAW_SPECS",
    "Agreement",
    "Unit",
    "accuracy",
    "agreement",
    "below",
    "capitalised",
    "cell",
    "chance",
    "closed_form",
    "digits",
    "duration",
    "estimate",
    "exactly",
    "file_stem",
    "in_full",
    "interval",
    "is_swamped",
    "law",
    "layer",
    "listed",
    "markdown",
    "miss",
    "money",
    "number",
    "odds",
    "percent",
    "period",
    "probability",
    "slip",
    "terms",
    "treaty",
    "verdict",
    "yearly",
    "yearly_interest",
]
