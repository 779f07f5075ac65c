"""The Polish insurer's seven questions, answered for the sidebar's capital and premium."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Classical, Renewal
from ruinboard import wording
from ruinboard.content import ruin, seven_questions
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.content.seven_questions import arrivals
from ruinboard.content.seven_questions.enquiry import Enquiry
from ruinboard.site import finding_view, following, inputs, layout, model_page, packs
from ruinboard.site.editors import model_inputs
from ruinboard.site.session import state, work

OWN_WAITS = "Your own law"

scenario = state.scenario(Classical)
picks = state.kept("polish_picks", lambda: list(arrivals.USUAL_PICKS))
# Presentation mode has no tabs, and shows the question that was last open.
opened = state.kept("polish_question", lambda: [seven_questions.QUESTIONS[0]])
waits = tuple((name, arrivals.OTHER_WAITS.get(name) or state.model(Renewal).waits) for name in picks)
enquiry = Enquiry(scenario, work.calculator(), waits)


def pick(names: list[str]) -> None:
    picks[:] = names


def choose_waits() -> None:
    laws, editor = st.columns([7, 3], gap="medium")
    with laws:
        st.session_state["more_waits"] = list(picks)
        options = [*arrivals.OTHER_WAITS, OWN_WAITS]
        st.multiselect(
            "Add laws for the time between claims",
            options,
            key="more_waits",
            on_change=inputs.reporter("more_waits", pick),
        )
    if OWN_WAITS in picks:
        with editor:
            model_inputs.waits(Renewal, OWN_WAITS)


def ask(question: seven_questions.Question) -> None:
    opened[0] = question
    st.header(wording.markdown(question.text), anchor=False)  # Also when presenting.
    if question.opening:
        following.answer(question.opening, scenario)
        finding = question.find(enquiry)
        layout.figures(finding.figures, following.FIGURES)
        finding = replace(finding, answer=None, figures=())
    else:
        finding = question.find(enquiry)
    picker = choose_waits if question.work_out is arrivals.find and not state.presenting() else None
    finding_view.show(finding, f"q{seven_questions.QUESTIONS.index(question) + 1}", opens_page=True, inputs=picker)


def method() -> None:
    model_page.method_fold(ruin.work_out(scenario, work.calculator()), [seven_questions.ASSUMPTIONS])


def say_whose() -> None:
    """The questions are put to the sidebar's insurer, whoever that is."""
    own = POLISH_INSURER
    if scenario.model.with_loading(0) == own.model.with_loading(0) and scenario.time_unit == own.time_unit:
        return
    whose = f"“{scenario.name}”" if scenario.name not in ("", own.name) else "the sidebar’s claims"
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.caption(
            wording.markdown(f"These answers are for {whose}, not for the assignment’s own Polish insurer."),
            width="stretch",
        )
        if not state.presenting():
            inputs.button("Load the Polish insurer", key="load_polish", on_click=partial(state.load, own))


with st.container():
    say_whose()
if state.presenting():
    ask(opened[0])
else:
    tabs = {
        f"{number}\u2002{each.title}": partial(ask, each) for number, each in enumerate(seven_questions.QUESTIONS, 1)
    }
    layout.tabs(tabs, "tabs_polish")
    insurer = state.model(Classical)
    layout.note(
        f"Claims: {wording.yearly(insurer.claim_rate, scenario.year)}, at random times. "
        f"Their sizes: {wording.law(insurer.claim_size, scenario.currency)}."
    )
    packs.seven_answers(scenario, waits)
    layout.fold("Method, formulas and accuracy", method, "fold_method")
