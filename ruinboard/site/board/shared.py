"""What the Board pages show alike, whichever kind of model they answer for."""

from functools import partial

import streamlit as st

from ruin_core import Company, Scenario
from ruin_core.decisions.calculator import by_theory
from ruin_core.quantities import COMPANY_QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.board import proposal
from ruinboard.content.board.views import view_of
from ruinboard.content.company import movement, verdict
from ruinboard.content.figures import Answer
from ruinboard.site import files, finding_view, inputs, layout, proposals, uploads
from ruinboard.site.session import state, work
from ruinboard.workspace import file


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
    workspace, view = state.workspace(), view_of(scenario, work.calculator())
    if (pinned := workspace.pinned) is None:
        layout.say("Pin today's scenario, then move the sliders: your proposal appears here beside it.")
    else:
        finding_view.beside_table(
            proposal.finding(pinned, scenario, view.calculator, workspace.cost_of_capital), "pinned"
        )
    if workspace.has_proposal and pinned:
        finding_view.show(view.against(pinned, proposal.ENDS), "proposal_moves")


def against_last_time() -> None:
    def pin(name: str, content: bytes) -> None:
        state.store(state.workspace().with_last_time(file.read(content).as_it_stands))

    workspace = state.workspace()
    layout.subheading(movement.TITLE)
    uploads.box("Open last year’s file as the pin", key="last_time", on_upload=pin, megabytes=files.MOST_MEGABYTES)
    if workspace.last_time:
        today = view_of(workspace.as_it_stands, work.calculator())
        finding_view.show(today.against(workspace.last_time, movement.ENDS), "last_time")
        inputs.button("Unpin last year’s file", key="unpin_last_time", on_click=partial(state.update, last_time=None))


def company_method(scenario: Scenario[Company]) -> None:
    layout.say(verdict.MEANING_OF_RUIN)
    outcomes = {quantity: by_theory(work.calculator(), scenario, quantity) for quantity in COMPANY_QUANTITIES}
    layout.table(figures.method_table(scenario, outcomes))
    layout.note(f"Capital needed is rounded up, so that the figure shown is enough. {figures.SOLVENCY_CAVEAT}")
