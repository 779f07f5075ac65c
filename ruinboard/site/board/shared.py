"""What the Board pages show alike, whichever kind of model they answer for."""

import streamlit as st

from ruin_core import Company, Scenario
from ruin_core.decisions.calculator import by_theory
from ruin_core.quantities import COMPANY_QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.board import proposal
from ruinboard.content.company import verdict
from ruinboard.content.figures import Answer
from ruinboard.site import finding_view, layout, proposals
from ruinboard.site.session import state, work


def answer_without_bad_years(answer: Answer) -> None:
    """A claim-by-claim verdict, what it leaves out, and the way to the page that counts that."""
    if state.presenting():
        finding_view.answer(answer)
        return
    layout.answer(answer)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.caption(wording.markdown(answer.scope), width="stretch")
        layout.page_link("company", "Count them in “Your company”")


def beside_pinned(scenario: AnyScenario) -> None:
    proposals.pin_buttons()
    if (pinned := state.workspace().pinned) is None:
        layout.say("Pin today's scenario, then move the sliders: your proposal appears here beside it.")
        return
    finding = proposal.finding(pinned, scenario, work.calculator(), state.workspace().cost_of_capital)
    finding_view.beside_table(finding, "pinned")


def company_method(scenario: Scenario[Company]) -> None:
    layout.say(verdict.MEANING_OF_RUIN)
    outcomes = {quantity: by_theory(work.calculator(), scenario, quantity) for quantity in COMPANY_QUANTITIES}
    layout.table(figures.method_table(scenario, outcomes))
    layout.note(f"Capital needed is rounded up, so that the figure shown is enough. {figures.SOLVENCY_CAVEAT}")
