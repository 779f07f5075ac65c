"""Runs at every change: takes in the change and the address, draws the page, then does the slow work."""

import streamlit as st

from ruinboard.site import frame, inputs, layout, state, work
from ruinboard.site.catalogue import BOARD, PAGES, STATIC

state.read_address(edited=inputs.apply_changes())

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

if refusal := state.refusal():
    frame.refuse_address(refusal)
else:
    state.write_address()
    work.begin()
    frame.above(entry)
    with st.container(key=f"page-{entry.name}"), layout.plain_errors():
        page.run()
    frame.below()
    work.finish()
