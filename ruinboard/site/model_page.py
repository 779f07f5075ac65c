"""The layout that the models' pages share."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from ruin_core import RuinError, Scenario
from ruinboard import wording
from ruinboard.charts import Series
from ruinboard.content import figures, given_ruin, paths, ruin
from ruinboard.content.figures import Outcome
from ruinboard.site import inputs, layout, results, state, work

Draw = Callable[[], None]


def show(
    scenario: Scenario,
    *,
    why: str,
    presets: Mapping[str, Scenario],
    assumptions: Draw | None = None,
    beside: Callable[[tuple[float, ...]], Sequence[Series]] | None = None,
    tabs: Mapping[str, Callable[[ruin.Ruin], None]] | None = None,
    method: Draw | None = None,
) -> None:
    """Answer, figures, main chart with a panel beside it, tabs, and the method fold.

    Args:
        why: Two sentences on when a board should care about this model.
        presets: Examples to load, by name.
        assumptions: Draws the inputs for the model's own assumptions, in the narrow panel.
        beside: More series for the main chart, given its capitals.
        tabs: The page's own tabs, which come before the shared ones, or replace those of the same title.
        method: Draws the model's formulas at the top of the fold.
    """
    top = st.container()
    main, panel = layout.main_and_panel()
    # The panel is drawn whatever happens, since it may hold the input that cures a refusal.
    if panel:
        with panel, layout.plain_errors():
            if assumptions:
                assumptions()
            inputs.menu("Load an example", presets, key="example", on_change=state.load)
            layout.note(why)
    with top:
        found = results.ruin_against_capital(scenario)
        layout.answer(ruin.answer(scenario, found.chance))
        # Without a theory, the first figure is already the simulation's.
        second = [] if found.is_simulated_only else [ruin.simulation_figure(found)]
        needed = ruin.capital_figure(scenario, found.required_capital)
        layout.figures([ruin.chance_figure(found), *second, needed, ruin.margin_figure(scenario)])
    with main:
        layout.chart(ruin.chart(found, beside(found.capitals) if beside else ()), "main")
        check(found)
    own = {title: partial(draw, found) for title, draw in (tabs or {}).items()}
    shared = {"If ruin happens": partial(_given_ruin, scenario), "Sample paths": partial(_sample_paths, scenario)}
    layout.tabs(
        own | {title: draw for title, draw in shared.items() if title not in own}, key=f"tabs_{scenario.model.name}"
    )
    layout.fold("Method, formulas and accuracy", partial(method_fold, found, method), "fold_method")


def check(found: ruin.Ruin) -> None:
    """Says whether theory and simulation agree."""
    agreement = ruin.check(found)
    (layout.note if agreement.agrees else layout.warn)(agreement.sentence)


def method_fold(found: ruin.Ruin, method: Draw | None = None, more: Mapping[str, Outcome] | None = None) -> None:
    scenario = found.scenario
    if method:
        method()
    formula = work.now(scenario.net_model.closed_form)
    if not isinstance(formula, RuinError):
        layout.say("With these numbers, the chance of ruin ψ at capital u has a closed form:")
        st.latex(wording.closed_form(formula.weights, formula.rates))
    outcomes = [
        ("ruin_probability", found.chance),
        *([] if found.is_simulated_only else [("ruin_probability", found.simulated_chance)]),
        ("required_capital", found.required_capital),
        ("adjustment_coefficient", work.now(figures.computed, scenario, "adjustment_coefficient")),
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
