"""The layout that the models' pages share."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from ruin_core import Scenario
from ruin_core.decisions.calculator import Outcome, computed
from ruin_core.results import known
from ruinboard import wording
from ruinboard.content import figures, given_ruin, paths, ruin
from ruinboard.content.board.openings import OfModel
from ruinboard.content.models.spec import Latex, ModelSpec, Tab
from ruinboard.site import finding_view, following, inputs, layout
from ruinboard.site.session import state, work

Draw = Callable[[], None]


def show(spec: ModelSpec, assumptions: Draw | None = None, editors: Mapping[str, Draw] | None = None) -> None:
    """Answer, figures, main chart with a panel beside it, tabs, and the method fold.

    Args:
        assumptions: Draws the inputs for the model's own assumptions, in the narrow panel.
        editors: Tabs of further inputs, which come first.
    """
    scenario, calculator = state.scenario(spec.kind), work.calculator()
    top = st.container()
    try:
        with top:
            following.answer(OfModel(), scenario)
    finally:  # The panel may hold the input that cures a refusal.
        main, panel = layout.main_and_panel()
        if panel:
            with panel, layout.plain_errors():
                if assumptions:
                    assumptions()
                inputs.menu("Load an example", spec.presets, key="example", on_change=state.load)
                layout.note(spec.why)
    with top:
        found = ruin.work_out(scenario, calculator)
        following.figures(OfModel.beside(found.simulated_chance), scenario)
    with main:
        layout.chart(
            ruin.chart(found, spec.beside(scenario, calculator, found.capitals) if spec.beside else ()), "main"
        )
        check(found)
    own: dict[str, Draw] = {
        **(editors or {}),
        **{title: partial(_tab, find, scenario) for title, find in spec.tabs.items()},
    }
    shared = {"If ruin happens": partial(_given_ruin, scenario), "Sample paths": partial(_sample_paths, scenario)}
    layout.tabs(
        own | {title: draw for title, draw in shared.items() if title not in own}, key=f"tabs_{scenario.model.name}"
    )
    layout.fold("Method, formulas and accuracy", partial(method_fold, found, spec.method), "fold_method")


def _tab(find: Tab, scenario: Scenario) -> None:
    if caveat := ruin.for_ever_note(scenario):
        layout.note(caveat)
    finding_view.show(find(ruin.for_ever(scenario), work.calculator()), find.__name__)


def check(found: ruin.Ruin) -> None:
    """Says whether theory and simulation agree."""
    agreement = ruin.check(found)
    (layout.note if agreement.agrees else layout.warn)(agreement.sentence)


def method_fold(found: ruin.Ruin, method: Sequence[str], more: Mapping[str, Outcome] | None = None) -> None:
    scenario = found.scenario
    for part in method:
        (st.latex if isinstance(part, Latex) else layout.say)(part)
    if formula := known(work.now(scenario.net_model.closed_form)):
        layout.say("With these numbers, the chance of ruin ψ at capital u has a closed form:")
        st.latex(wording.closed_form(formula.weights, formula.rates))
    outcomes = [
        (chance := scenario.limited("ruin_probability"), found.chance),
        *([] if found.is_simulated_only else [(chance, found.simulated_chance)]),
        (scenario.limited("required_capital"), found.required_capital),
        ("adjustment_coefficient", work.now(computed, scenario, "adjustment_coefficient")),
        *(more or {}).items(),
    ]
    layout.table(figures.method_table(scenario, outcomes))
    layout.note(f"Simulations use seed {state.sampling().seed}: the same settings always give the same figures.")


def _given_ruin(scenario: Scenario) -> None:
    table = work.later("Following ruined paths", given_ruin.table, scenario, state.sampling())
    if layout.ready(table):
        layout.table(table)
        layout.note(
            "At ruin a bank lends the deficit. If the surplus falls further before it is back at zero, the bank "
            "lends again; the total loan is the deepest deficit before recovery."
        )


def _sample_paths(scenario: Scenario) -> None:
    layout.chart(work.later("Drawing paths", paths.sample_paths, scenario, state.sampling()), "paths", height=380)
