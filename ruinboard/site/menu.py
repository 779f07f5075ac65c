"""The menu along the top."""

from copy import copy
from functools import cache

import streamlit as st

from ruinboard.site.catalogue import BOARD, MODELS, PAGES, Entry


@cache
def _page(entry: Entry) -> st.Page:
    """Made once, since Streamlit looks each up on the disk."""
    return st.Page(entry.script, title=entry.title, url_path=entry.url_path or None, default=not entry.url_path)


def chosen() -> tuple[Entry, st.Page]:
    # A page remembers whether it may be run, so each run needs its own.
    sections = {"": [copy(_page(entry)) for entry in BOARD], "Models": [copy(_page(entry)) for entry in MODELS]}
    page = st.navigation(sections, position="top")
    return next(entry for entry in PAGES if entry.title == page.title), page
