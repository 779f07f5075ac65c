"""The stresses to test: one is chosen from the list, and edited below it."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput, Step
from ruin_core.company.plan import struck_line
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.stress import Stress
from ruin_core.precision import round_up
from ruinboard.content.board import stress_words, stresses
from ruinboard.site import inputs, layout
from ruinboard.site.editors import steps_editor
from ruinboard.site.session import state

DURATIONS = {True: "One year", False: "For good"}
_OWN_SCENARIO = Stress("Our scenario", steps=(Step(year=1),))
_BUSINESS = {
    "claim_size": "Claim size (± %)",
    "claim_rate": "Claim frequency (± %)",
    "premium": "Premium (± %)",
    "expenses": "Expenses (± %)",
}


def edit(insurer: Insurer[Any]) -> None:
    current = state.workspace().stresses_by_id
    shown = {id: stress for id, stress in current.items() if insurer.feels(stress)}
    names = dict(zip(shown, stress_words.titles(insurer, list(shown.values())), strict=True))
    id = _chosen()["id"] if _chosen()["id"] in shown else next(iter(shown), None)
    is_full = len(current) >= stresses.MOST_STRESSES
    layout.subheading("Change the stresses")
    with inputs.row("stress_list"):
        if id is not None:
            inputs.choice("Stress to change", id, names, key="stress_chosen", on_change=_choose)
            does = f"Remove the stress “{names[id]}”"
            inputs.button("Remove", key=f"remove_stress_{id}", on_click=partial(_remove, id), does=does)
        more = Stress("", claim_size=1.05, claim_rate=1.05, one_year=True)
        inputs.button("Add a stress", key="add_stress", on_click=partial(_add, more), disabled=is_full)
        if "catastrophe" in insurer.drivers:
            line = struck_line(insurer.scenario.model.lines)
            rare = Stress("", one_year=True, catastrophe=round_up(line.rare_claim(200)), line=line.name)
            inputs.button("Add a catastrophe", key="add_catastrophe", on_click=partial(_add, rare), disabled=is_full)
        if offered := [each for each in insurer.scenarios if all(each.name != x.name for x in current.values())]:
            copies = {each.name: each for each in offered} | {"A scenario of your own": _OWN_SCENARIO}
            inputs.menu("Change a scenario of several years", copies, key="add_scenario", on_change=_add)
        if tuple(current.values()) != stresses.STANDARD_STRESSES and not shown:
            restore = partial(state.update, stresses=stresses.STANDARD_STRESSES)
            inputs.button("Use the standard stresses", key="standard_stresses", on_click=restore)
    with st.container():
        if is_full:
            layout.note(f"There can be {stresses.MOST_STRESSES} stresses. Remove one to add another.")
        if id is not None:
            with st.container(border=True, key="stress_fields"), inputs.of(f"the stress “{names[id]}”"):
                _fields(insurer, id, current[id])
    if len(shown) < len(current):
        layout.note("Stresses on reserves, investments or expenses are kept, and left out while there are none.")


def _fields(insurer: Insurer[Any], id: int, stress: Stress) -> None:
    def factor(field: str, label: str, sign: int = 1, help: str | None = None) -> None:
        move, change = sign * (getattr(stress, field) - 1), partial(_set_factor, insurer, id, field, sign)
        if field in insurer.drivers:
            inputs.number(label, move, percent=True, key=f"stress_{id}_{field}", on_change=change, help=help)

    def amount(field: str, label: str, help: str) -> None:
        label += f" ({insurer.scenario.currency})" if insurer.scenario.currency else ""
        change = partial(_set, insurer, id, field)
        inputs.number(label, getattr(stress, field), key=f"stress_{id}_{field}", on_change=change, help=help)

    def choice(field: str, label: str, value: Any, options: dict[Any, str]) -> None:
        inputs.choice(label, value, options, key=f"stress_{id}_{field}", on_change=partial(_set, insurer, id, field))

    rename = partial(_set, insurer, id, "name")
    inputs.text("Name (optional)", stress.name, key=f"stress_{id}_name", on_change=rename)
    if stress.steps:
        steps_editor.edit(
            f"stress_{id}", partial(_steps, id), lambda steps: _set(insurer, id, "steps", steps or _OWN_SCENARIO.steps)
        )
        if replace(stress, steps=()) == Stress(stress.name):
            return
    with inputs.row("stress_business"):
        for field, label in _BUSINESS.items():
            factor(field, label)
        choice("one_year", "These changes last", stress.one_year, DURATIONS)
    with inputs.row("stress_once"):
        factor("reserves", "Reserve shortfall (%)", help="Earlier years’ claims cost this much more than is held.")
        factor("investments", "Fall in investments (%)", -1)
        if insurer.catastrophe_line:
            amount("catastrophe", "Catastrophe", "One claim, before reinsurance. The line’s treaties apply to it.")
            line = stress.line or insurer.catastrophe_line
            lines = {each.name: each.name for each in insurer.scenario.model.lines}
            choice("line", "Line that it hits", line, lines if line in lines else {line: f"{line} (gone)"} | lines)
        else:
            amount("catastrophe", "One large claim today", "Before reinsurance. Your treaty applies to it.")
        amount("capital_loss", "Capital lost today", "A loss that no treaty covers.")


def _steps(id: int) -> tuple[Step, ...]:
    return state.workspace().stresses_by_id.get(id, _OWN_SCENARIO).steps


def _chosen() -> dict[str, int]:
    return state.kept("stress_in_editor", lambda: {"id": 0})


def _choose(id: int) -> None:
    _chosen()["id"] = id


def _store(changed: dict[int, Stress]) -> None:
    state.store(state.workspace().with_stresses(changed))


def _add(stress: Stress) -> None:
    current = state.workspace().stresses_by_id
    if len(current) < stresses.MOST_STRESSES:
        _store(current | {(id := max(current, default=-1) + 1): stress})
        _choose(id)


def _set_factor(insurer: Insurer[Any], id: int, field: str, sign: int, move: float) -> None:
    if not -0.99 <= sign * move <= 10:
        raise InvalidInput("Give a change from −99% to 1,000%." if sign > 0 else "Give a fall of at most 99%.")
    _set(insurer, id, field, 1 + sign * move)


def _set(insurer: Insurer[Any], id: int, field: str, value: Any) -> None:
    current = state.workspace().stresses_by_id
    if (stress := current.get(id)) is None:
        return
    if stress.name == stress_words.change(insurer, stress):  # A name that only describes it must not outlive the edit.
        stress = replace(stress, name="")
    _store(current | {id: replace(stress, **{field: value})})


def _remove(id: int) -> None:
    _store({each: stress for each, stress in state.workspace().stresses_by_id.items() if each != id})
