"""From the insurer's own claims file to the sidebar's insurer."""

import streamlit as st

from ruin_core.claims import Ambiguous
from ruin_core.results import known
from ruinboard import wording
from ruinboard.content.figures import Answer
from ruinboard.site import inputs, internals, layout
from ruinboard.site.claims import file_controls, open_file, study_view
from ruinboard.site.session import state, work

QUICK_READ_SECONDS = 0.3  # A small file goes straight to its answer.

slot = open_file.slot()
outcome, file = slot.outcome(QUICK_READ_SECONDS), slot.file

if file is None:
    layout.answer(Answer("Open your claims file, and the dashboard will describe your own insurer."))
    file_controls.uploader()
    file_controls.sample_button()
    layout.say(
        "The file needs a column of amounts and, if you have them, the dates; other columns, titles and totals can "
        "stay. You will see which law of claim sizes fits, what capital it calls for, and how sure that is."
    )
    layout.note(
        "The file stays in the server's memory, for you alone, until you close it, "
        f"or for {wording.number(internals.seconds_kept() / 60)} minutes after you close this tab."
    )
else:
    if slot.refusal:
        st.error(wording.markdown(slot.refusal))
    if outcome is None:
        layout.answer(Answer(f"Reading “{file.name}” and fitting the laws…", is_pending=True))
        layout.note("You can use the sidebar and the other pages meanwhile.")
        work.later_here("Reading the file", file.reading.follow)
    elif isinstance(outcome, Ambiguous):
        layout.answer(Answer(str(outcome), status="unsure"))
        file_controls.question(file, outcome)
        file_controls.settings(file)
    elif found := known(outcome):
        study_view.show(file, found)
    else:
        layout.answer(Answer(str(outcome), status="outside"))
        file_controls.settings(file)
    if slot.last:
        inputs.button(f"Back to “{slot.last.name}”", key="claims_last", on_click=slot.go_back, icon=":material/undo:")
    if not state.presenting():
        st.divider()
        file_controls.uploader()
        file_controls.close_button()
