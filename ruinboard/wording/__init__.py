"""Numbers and findings in a director's words. Everything returns plain text; escape it where it is shown."""

from ruinboard.wording.columns import Unit
from ruinboard.wording.escaping import cell, file_stem, markdown
from ruinboard.wording.estimates import (
    Agreement,
    Status,
    accuracy,
    agreement,
    estimate,
    in_full,
    interval,
    is_rough,
    is_swamped,
    miss,
    status,
    verdict,
)
from ruinboard.wording.formulas import closed_form
from ruinboard.wording.laws import LAW_SPECS, law
from ruinboard.wording.names import APPROXIMATION_NAMES, capitalised, treaty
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
    round_up,
    yearly,
    yearly_interest,
)

__all__ = [
    "APPROXIMATION_NAMES",
    "LAW_SPECS",
    "Agreement",
    "Status",
    "Unit",
    "accuracy",
    "agreement",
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
    "is_rough",
    "is_swamped",
    "law",
    "markdown",
    "miss",
    "money",
    "number",
    "odds",
    "percent",
    "period",
    "probability",
    "round_up",
    "status",
    "treaty",
    "verdict",
    "yearly",
    "yearly_interest",
]
