"""Scenario files in and out, examples, and the board pack."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from ruin_core import Scenario
from ruinboard import wording
from ruinboard.content.presets import PRESETS
from ruinboard.site import inputs, layout, state

_MOST_MEGABYTES = 32
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show(page_model: str | None) -> None:
    inputs.menu("Start from an example", PRESETS, key="preset", on_change=state.load)
    opener()
    saver(state.workspace().scenario(page_model), key="save")
    layout.note("To share everything as it is now, copy the address from the browser.")


def opener() -> None:
    def load(upload: UploadedFile | None) -> None:
        if upload is not None:
            state.load(Scenario.from_toml(upload.getvalue()))

    # A new key empties the box once its file is loaded, so that the same file can be opened again.
    key = f"scenario_file_{state.loads()}"
    st.file_uploader(
        "Open a scenario file",
        type=["toml", "txt"],
        max_upload_size=_MOST_MEGABYTES,
        key=key,
        on_change=inputs.reporter(key, load),
    )
    inputs.show_refusal(key)


def saver(scenario: Scenario, key: str) -> None:
    name = f"{wording.file_stem(scenario.name)}.toml"
    st.download_button(
        "Save as a file", scenario.to_toml, name, "application/toml", key, on_click="ignore", icon=":material/save:"
    )


def board_pack(scenarios: Sequence[Scenario]) -> None:
    """Two buttons. The pack is made only when one is clicked."""

    def make(kind: Literal["pdf", "xlsx"]) -> bytes:
        from ruinboard import report  # late: matplotlib and typst take a second to import

        return report.board_pack(scenarios, kind)

    if state.presenting():
        return
    stem = f"{wording.file_stem(scenarios[-1].name, 'insurer')}-board-pack"
    with st.container(horizontal=True, key="downloads"):
        for label, maker, suffix, mime in (
            ("Board pack (PDF)", lambda: make("pdf"), "pdf", "application/pdf"),
            ("Figures (Excel)", lambda: make("xlsx"), "xlsx", _WORKBOOK),
        ):
            st.download_button(label, maker, f"{stem}.{suffix}", mime, on_click="ignore", icon=":material/download:")
