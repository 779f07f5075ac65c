"""Premiums arrive as random payments, with or without a steady part."""

from functools import partial

from ruin_core import RandomPremiums
from ruinboard.content.models import random_premiums
from ruinboard.site import inputs, layout, model_page
from ruinboard.site.editors import model_inputs
from ruinboard.site.session import state

scenario = state.scenario(RandomPremiums)


def assumptions() -> None:
    model_inputs.random_share(RandomPremiums)
    inputs.amount(
        f"Payments a {scenario.time_unit}",
        state.model(RandomPremiums).premium_arrival_rate,
        key="payment_rate",
        on_change=state.edits(RandomPremiums, random_premiums.with_payment_rate),
    )
    layout.fold("Payment sizes", partial(model_inputs.payment_sizes, RandomPremiums), "fold_payments")


model_page.show(random_premiums.SPEC, assumptions)
