"""Inputs that several models' pages share. Each keeps the insurer's average income and claims."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import isclose
from typing import TypeVar

from ruin_core import Law, Model, Renewal, Saturating
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.content.models import income
from ruinboard.content.models.income import Paid
from ruinboard.site import inputs, layout
from ruinboard.site.editors import law_editor
from ruinboard.site.session import changes, state
from ruinboard.workspace.workspace import same_averages

M = TypeVar("M", bound=Model)
Waiting = TypeVar("Waiting", Renewal, Saturating)


def waits(kind: type[Waiting], label: str = "Time between claims") -> None:
    def change(model: Waiting, law: Law) -> Waiting:
        return replace(model, waits=law).with_loading(model.loading)

    unit = f"{state.scenario().time_unit}s"
    law_editor.edit(
        label, state.model(kind).waits, key="waits", on_change=state.edits(kind, change), unit=unit, terms=False
    )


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
        law_editor.edit(
            "Payment sizes", sizes, key="payment", on_change=state.edits(kind, change), unit=unit, terms=False
        )


def store_averages(model: Model) -> None:
    """Store an edit that may move the model's averages. All models share those, so the visitor is asked first."""
    workspace, own = state.workspace(), as_classical(model)
    insurer = workspace.insurer
    if same_averages(own, insurer):
        state.store_model(model)
        return

    def everywhere() -> None:
        # The sidebar keeps its own kind of claim law.
        latest = state.workspace()
        followed = replace(own, claim_size=latest.insurer.claim_size.with_mean(own.claim_size.mean))
        state.store(latest.with_insurer(followed).with_model(model))

    def here() -> None:
        state.store_model(model.matching(state.workspace().insurer))

    ratios = {
        "the number of claims": own.claim_rate / insurer.claim_rate,
        "the average claim": own.claim_size.mean / insurer.claim_size.mean,
        "the income": own.premium_rate / (insurer.premium_rate or 1),
    }
    moves = [
        f"{name} by {wording.percent(ratio - 1, signed=True)}"
        for name, ratio in ratios.items()
        if not isclose(ratio, 1)
    ]
    question = (
        f"That changes {wording.listed(moves)}, which all the models share. "
        "To keep today’s averages, every row here is rescaled alike, and the other models’ answers stay."
    )
    answers = {"Keep the averages": here} | ({} if workspace.uses_company else {"Change every model": everywhere})
    raise changes.Question(question, answers | {"Cancel": lambda: None})


def offer_sidebar_claims(kind: type[M], with_claims: Callable[[M, Callable[[Law], Law]], M]) -> None:
    """If this model has a claim law of its own, say so, with one click back to the sidebar's."""
    model, own = state.model(kind), state.workspace().insurer.claim_size
    used = model.averages.claim_size
    if used.name != own.name or abs(used.variance - own.variance) > 1e-6 * used.variance:
        layout.note(f"This model uses its own claim sizes: {wording.law(used, state.scenario().currency)}.")
        restored = with_claims(model, lambda law: own.with_mean(law.mean))
        inputs.button("Use the sidebar's claims", key="own_claims", on_click=partial(state.store_model, restored))
