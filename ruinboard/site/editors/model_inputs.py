"""Inputs that several models' pages share. Each keeps the insurer's average income and claims."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from ruin_core import Law, Model, Renewal, Saturating
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.content.models import income
from ruinboard.content.models.income import Paid
from ruinboard.site import inputs, layout
from ruinboard.site.editors import law_editor
from ruinboard.site.session import state

M = TypeVar("M", bound=Model)
Waiting = TypeVar("Waiting", Renewal, Saturating)


def waits(kind: type[Waiting], label: str = "Time between claims") -> None:
    def change(model: Waiting, law: Law) -> Waiting:
        return replace(model, waits=law).with_loading(model.loading)

    unit = f"{state.scenario().time_unit}s"
    law_editor.edit(label, state.model(kind).waits, key="waits", on_change=state.edits(kind, change), unit=unit)


def random_share(kind: type[Paid]) -> None:
    inputs.slider(
        "Income that is random (%)",
        income.random_share(state.model(kind)),
        income.LEAST_SHARE,
        1,
        step=0.01,
        percent=True,
        key="random_share",
        on_change=state.edits(kind, income.with_random_share),
    )


def payment_sizes(kind: type[Paid]) -> None:
    def change(model: Paid, law: Law) -> Paid:
        return replace(model, premium_size=law)

    if sizes := state.model(kind).premium_size:
        unit = state.scenario().currency
        law_editor.edit("Payment sizes", sizes, key="payment", on_change=state.edits(kind, change), unit=unit)


def store_averages(model: Model) -> None:
    """Store a model whose averages have changed. The sidebar follows them, and keeps its own kind of claim law."""
    workspace, own = state.workspace(), as_classical(model)
    if workspace.uses_company:  # Its averages cannot follow, so only an edit that keeps them goes through.
        state.store_model(model)
        return
    followed = replace(own, claim_size=workspace.insurer.claim_size.with_mean(own.claim_size.mean))
    state.store(workspace.with_insurer(followed).with_model(model))


def offer_sidebar_claims(kind: type[M], with_claims: Callable[[M, Callable[[Law], Law]], M]) -> None:
    """If this model has a claim law of its own, say so, with one click back to the sidebar's."""
    model, own = state.model(kind), state.workspace().insurer.claim_size
    used = model.averages.claim_size
    if used.name != own.name or abs(used.variance - own.variance) > 1e-6 * used.variance:
        layout.note(f"This model uses its own claim sizes: {wording.law(used, state.scenario().currency)}.")
        restored = with_claims(model, lambda law: own.with_mean(law.mean))
        inputs.button("Use the sidebar's claims", key="own_claims", on_click=partial(state.store_model, restored))
