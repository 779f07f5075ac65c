"""Scenario files in and out, examples, and the board pack."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from ruin_core import Scenario
from ruinboard import wording
from ruinboard.content.presets import PRESETS
from ruinboard.site import inputs, layout, state

Kind = Literal["pdf", "xlsx"]

_MOST_MEGABYTES = 32
_DOWNLOADS: dict[Kind, tuple[str, str]] = {
    "pdf": ("{} (PDF)", "application/pdf"),
    "xlsx": ("Figures (Excel)", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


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
    sampling = state.sampling()  # A download is made on another thread, which cannot see the session.

    def make(kind: Kind) -> bytes:
        from ruinboard import report  # late: matplotlib and typst take a second to import

        return report.board_pack(scenarios, kind, sampling)

    downloads(f"{wording.file_stem(scenarios[-1].name, 'insurer')}-board-pack", make)


def downloads(stem: str, make: Callable[[Kind], bytes], title: str = "Board pack") -> None:
    """Buttons for a PDF and a workbook. `make` is called only when one is clicked."""
    if state.presenting():
        return
    with st.container(horizontal=True, key="downloads"):
        for kind, (label, mime) in _DOWNLOADS.items():
            name, icon = f"{stem}.{kind}", ":material/download:"
            st.download_button(label.format(title), partial(make, kind), name, mime, on_click="ignore", icon=icon)
