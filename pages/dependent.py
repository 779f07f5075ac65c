"""The true rates of claims and sales are unknown, and linked."""

from collections.abc import Callable
from dataclasses import replace

from ruin_core import Dependent, Law
from ruinboard.content.models import dependent
from ruinboard.site import inputs, model_page
from ruinboard.site.editors import environments_editor, model_inputs
from ruinboard.site.session import state


def with_claims(model: Dependent, change: Callable[[Law], Law]) -> Dependent:
    return replace(model, claim_size=change(model.claim_size))


def assumptions() -> None:
    gamma = state.model(Dependent).intensities is not None
    inputs.choice(
        "What is known about the rates",
        gamma,
        {False: "A table of environments", True: "Gamma laws, with a correlation"},
        key="rates",
        on_change=state.edits(Dependent, lambda model, on: (dependent.as_gamma if on else dependent.as_table)(model)),
    )
    if gamma:
        strongest = dependent.STRONGEST_CORRELATION
        environments_editor.gamma_slider("Correlation of claims and sales", "correlation", -strongest, strongest)
    model_inputs.offer_sidebar_claims(Dependent, with_claims)


model_page.show(dependent.SPEC, assumptions, {"Edit the rates": environments_editor.edit})
