"""Income slows the longer it has been since the last claim."""

from dataclasses import replace
from functools import partial

from ruin_core import Saturating
from ruinboard.content.models import saturating
from ruinboard.site import inputs, layout, model_page
from ruinboard.site.editors import model_inputs
from ruinboard.site.session import state

scenario = state.scenario(Saturating)


def with_income(model: Saturating, income: str) -> Saturating:
    return replace(model, income=income).with_loading(model.loading)


def assumptions() -> None:
    inputs.choice(
        f"Income, t {scenario.time_unit}s after a claim",
        state.model(Saturating).income,
        saturating.INCOME_NAMES,
        key="income",
        on_change=state.edits(Saturating, with_income),
    )
    layout.fold("Time between claims", partial(model_inputs.waits, Saturating, "Law of the waits"), "fold_waits")


model_page.show(saturating.SPEC, assumptions)
