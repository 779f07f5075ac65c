"""Runs at every change: takes in the change and the address, draws the page, then does the slow work."""

import streamlit as st

from ruinboard.site import frame, layout, packs, presenter
from ruinboard.site.catalogue import BOARD, PAGES, STATIC
from ruinboard.site.session import address, changes, gate, precedence, state, work

has_only_slid = changes.apply()

pages = {
    entry: st.Page(entry.script, title=entry.title, url_path=entry.url_path or None, default=not entry.url_path)
    for entry in PAGES
}
menu = {
    "": [page for entry, page in pages.items() if entry in BOARD],
    "Models": [page for entry, page in pages.items() if entry not in BOARD],
}
page = st.navigation(menu, position="top")
entry = next(entry for entry in PAGES if entry.title == page.title)
st.set_page_config(f"{entry.title} · Ruinboard", str(STATIC / "icon.svg"), layout="wide")
frame.style()

refusal = address.refusal()
try:
    if refusal:
        frame.refuse_address(refusal)
    else:
        entry = presenter.shown(entry)
        # A new address keeps the browser busy about as long as an answer does, so after a slider it comes second.
        if not has_only_slid:
            address.write()
        packs.drop_if_left(entry.name)
        work.begin()
        frame.above(entry)
        with st.container(key=f"page-{entry.name}"), layout.plain_errors():
            if (step := state.step()) is None:
                page.run()
            else:
                presenter.draw_step(step)
        frame.below(entry)
finally:  # Also after a fault, or the address would be stale and the links held for nothing.
    precedence.release()
    if not refusal:
        address.write()
    gate.draw()
if not refusal:
    work.finish(after_click=gate.has_just_opened())
