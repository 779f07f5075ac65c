"""Numbers and findings in a director's words. Everything returns plain text; escape it where it is shown."""

from ruinboard.wording.escaping import cell, file_stem, markdown
from ruinboard.wording.findings import (
    Agreement,
    Status,
    accuracy,
    agreement,
    estimate,
    in_full,
    is_rough,
    miss,
    status,
    verdict,
)
from ruinboard.wording.formulas import closed_form
from ruinboard.wording.names import APPROXIMATION_NAMES, LAW_NAMES, MODEL_NAMES, law, treaty
from ruinboard.wording.numbers import (
    chance,
    digits,
    duration,
    money,
    number,
    odds,
    percent,
    period,
    probability,
    round_up,
    yearly,
)

__all__ = [
    "APPROXIMATION_NAMES",
    "LAW_NAMES",
    "MODEL_NAMES",
    "Agreement",
    "Status",
    "accuracy",
    "agreement",
    "cell",
    "chance",
    "closed_form",
    "digits",
    "duration",
    "estimate",
    "file_stem",
    "in_full",
    "is_rough",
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
]
