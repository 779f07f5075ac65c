"""The split of income into a steady part and random payments, for the models that have both."""

from dataclasses import replace
from typing import TypeVar

from ruin_core import Dependent, InvalidInput, RandomPremiums, Regimes

Paid = TypeVar("Paid", RandomPremiums, Regimes, Dependent)

LEAST_SHARE = 0.01


def random_share(model: Paid) -> float:
    return 1 - model.premium_rate / model.expected_income if model.premium_size else 0.0


def with_random_share(model: Paid, share: float) -> Paid:
    """The same average income and number of payments; their size changes."""
    if not LEAST_SHARE <= share <= 1 or model.premium_size is None:
        raise InvalidInput("Give a share from 1% to 100%. With no random payments at all, use a steady premium.")
    unpaid = replace(model, premium_rate=0)
    sizes = model.premium_size.scaled(share * model.expected_income / unpaid.expected_income)
    return replace(unpaid, premium_size=sizes, premium_rate=(1 - share) * model.expected_income)
