"""Runs at every change: takes in the change and the address, draws the page, then does the slow work."""

import streamlit as st

from ruinboard.site import frame, layout, menu, packs, presenter, suspects
from ruinboard.site.catalogue import CLAIMS, COMPANY, Entry
from ruinboard.site.session import address, changes, held_clicks, precedence, state, work

precedence.claim()
has_only_slid = changes.apply()

entry, page = menu.chosen()


def draw_surroundings(shown: Entry) -> None:
    frame.dress(entry)
    address.write()
    frame.beside(shown)


def draw_page(shown: Entry) -> None:
    frame.above(shown)
    with st.container(key=f"page-{shown.name}"), layout.plain_errors():
        # The company's page keeps its inputs beside the question, and a claims file may be what settles it.
        if shown not in (COMPANY, CLAIMS) and (doubtful := suspects.found()):
            suspects.ask(doubtful)
        elif (step := state.step()) is None:
            page.run()
        else:
            presenter.draw_step(step)


refusal = address.refusal()
try:
    if refusal:
        frame.dress(entry)
        frame.refuse_address(refusal)
    else:
        shown = presenter.shown(entry)
        packs.drop_if_left(shown.name)
        work.begin()
        # After a slider the surroundings are on the screen already, and would only keep the browser from the answer.
        if has_only_slid:
            try:
                draw_page(shown)
            finally:
                draw_surroundings(shown)
        else:
            draw_surroundings(shown)
            draw_page(shown)
        frame.below(shown)
finally:  # Also after a fault, or the address would be stale and the links held for nothing.
    precedence.release()
    if not refusal:
        address.write()
    held_clicks.draw()
if not refusal:
    work.finish(after_click=held_clicks.has_just_opened())
