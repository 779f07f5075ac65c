"""From the insurer's own claims file to the sidebar's insurer."""

import streamlit as st

from ruin_core import RuinError
from ruin_core.claims import Ambiguous
from ruinboard.claims_page import file_controls, results, session
from ruinboard.content.figures import Answer
from ruinboard.site import layout, state

file = session.desk().file

if file is None:
    layout.answer(Answer("Open your claims file, and the dashboard will describe your own insurer."))
    file_controls.uploader()
    file_controls.sample_button()
    layout.say(
        "The file needs a column of amounts and, if you have them, the dates; other columns, titles and totals can "
        "stay. You will see which law of claim sizes fits, what capital it calls for, and how sure that is."
    )
    layout.note("The file stays in the server's memory, for you alone, and is gone when your session ends.")
else:
    if file.outcome is None:
        with st.spinner("Reading the file and fitting the laws…"):
            file.read()
    outcome = file.read()
    if isinstance(outcome, Ambiguous):
        layout.answer(Answer(str(outcome), status="unsure"))
        file_controls.question(file, outcome)
        file_controls.settings(file)
    elif isinstance(outcome, RuinError):
        layout.answer(Answer(str(outcome), status="outside"))
        file_controls.settings(file)
    else:
        results.show(file, outcome)
    if not state.presenting():
        st.divider()
        file_controls.uploader()
        file_controls.close_button()
