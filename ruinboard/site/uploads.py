"""A box that hands over an uploaded file once, and keeps no copy."""

from collections import Counter
from collections.abc import Callable, Sequence

import streamlit as st

from ruinboard.site import inputs, internals
from ruinboard.site.session import changes, state


def box(
    label: str, *, key: str, on_upload: Callable[[str, bytes], None], megabytes: int, types: Sequence[str] | None = None
) -> None:
    """`on_upload` gets the file's name and content, as an input's `on_change` gets its value."""
    taken: Counter[str] = state.kept("uploads", Counter)
    # A new key empties the box once its file is taken, so that the same file can be chosen again.
    widget = f"{key}_{taken[key]}"

    def take(upload: object) -> None:
        # Until the box is drawn anew, the browser names the released file again with every other change.
        if file := internals.take_upload(upload):
            taken[key] += 1
            on_upload(*file)

    st.file_uploader(
        label, types, max_upload_size=megabytes, key=widget, on_change=changes.reporter(widget, take, label)
    )
    inputs.show_refusal(f"{key}_{taken[key] - 1}")
