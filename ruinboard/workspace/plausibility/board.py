"""Suspect values among the board's own settings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core.decisions.insurer import USUAL_REINSURER_MARGIN
from ruin_core.questions.subject import DEFAULT_TARGET
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.wording import exactly
from ruinboard.workspace.plausibility.suspect import Suspect, as_fraction, correction, out_of_scale, reinsurer_margin
from ruinboard.workspace.workspace import Workspace

_SHOCKS = {"catastrophe": "The catastrophe of a stress", "capital_loss": "The capital lost in a stress"}
_LEAST_SHOCK = 1e-3  # of the capital


def in_limit(scenario: AnyScenario) -> Iterator[Suspect]:
    def sets(target: float, workspace: Workspace) -> Workspace:
        return workspace.changed(target=target)

    target = scenario.target
    if target > 0.5:
        likely, meant = 1 - target, f"{exactly(100 * (1 - target))}%, which is {exactly(100 * target)}% safe"
    elif target > 0.2:
        likely, meant = target / 100, f"{exactly(target)}%"
    elif target == DEFAULT_TARGET / 100:
        likely, meant = DEFAULT_TARGET, wording.percent(DEFAULT_TARGET)
    else:
        return
    doubt = f"The limit accepts a chance of ruin of {exactly(100 * target)}%."
    yield Suspect("target", target, doubt, (correction("target", likely, meant, sets),))


def in_settings(workspace: Workspace) -> Iterator[Suspect]:
    def sets(name: str, value: Any, workspace: Workspace) -> Workspace:
        return replace(workspace, **{name: value})

    def sets_stress(id: int, name: str, value: Any, workspace: Workspace) -> Workspace:
        stresses = workspace.stresses_by_id
        return workspace.with_stresses(stresses | {id: replace(stresses[id], **{name: value})})

    cost, capital, currency = workspace.cost_of_capital, workspace.base.capital, workspace.base.currency
    yield from as_fraction("cost_of_capital", "The cost of capital", cost, 0.003, partial(sets, "cost_of_capital"))
    if not workspace.base.reinsurance:
        yield from reinsurer_margin("quote", "", workspace.quote, USUAL_REINSURER_MARGIN, partial(sets, "quote"), "")
    for number, (id, stress) in enumerate(workspace.stresses_by_id.items(), 1):
        for key, title in _SHOCKS.items():
            if 0 < (amount := getattr(stress, key)) < _LEAST_SHOCK * capital:
                beside, change = f"a capital of {wording.money(capital, currency)}", partial(sets_stress, id, key)
                yield out_of_scale(key, title, amount, beside, capital / 3, currency, change, f"stress {number}")
