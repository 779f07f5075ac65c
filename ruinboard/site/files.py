"""Scenario files in and out, examples, and the board pack."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import PRESETS
from ruinboard.site import inputs, layout, uploads
from ruinboard.site.session import state
from ruinboard.workspace import file

Kind = Literal["pdf", "xlsx"]

_MOST_MEGABYTES = 32
_EXAMPLES: dict[str, AnyScenario] = {**PRESETS, **COMPANIES}
_DOWNLOADS: dict[Kind, tuple[str, str]] = {
    "pdf": ("{} (PDF)", "application/pdf"),
    "xlsx": ("Figures (Excel)", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def show(page_model: str | None) -> None:
    inputs.menu("Start from an example", _EXAMPLES, key="preset", on_change=state.load)
    opener()
    saver(page_model, key="save")
    layout.note("The file holds everything as it is now. For a quick way to share it, copy the address instead.")


def opener() -> None:
    def load(name: str, content: bytes) -> None:
        saved = file.read(content)
        state.load_at_once(saved.workspace or saved.scenario)

    uploads.box(
        "Open a scenario file", key="scenario_file", on_upload=load, megabytes=_MOST_MEGABYTES, types=["toml", "txt"]
    )


def saver(page_model: str | None, key: str) -> None:
    workspace = state.workspace()
    name, make = f"{wording.file_stem(workspace.base.name)}.toml", partial(file.write, workspace, page_model)
    st.download_button("Save as a file", make, name, "application/toml", key, on_click="ignore", icon=":material/save:")


def board_pack(scenarios: Sequence[AnyScenario]) -> None:
    workspace = state.workspace()  # A download is made on another thread, which cannot see the session.

    def make(kind: Kind) -> bytes:
        from ruinboard import report  # late: matplotlib and typst take a second to import

        settings = workspace.stresses, workspace.reinsurer_loading, workspace.target_ratio
        return report.board_pack(scenarios, kind, workspace.sampling, *settings)

    downloads(f"{wording.file_stem(scenarios[-1].name, 'insurer')}-board-pack", make)


def downloads(stem: str, make: Callable[[Kind], bytes], title: str = "Board pack") -> None:
    """Buttons for a PDF and a workbook. `make` is called only when one is clicked."""
    if state.presenting():
        return
    with st.container(horizontal=True, key="downloads"):
        for kind, (label, mime) in _DOWNLOADS.items():
            name, key, icon = f"{stem}.{kind}", f"download_{kind}", ":material/download:"
            st.download_button(label.format(title), partial(make, kind), name, mime, key, on_click="ignore", icon=icon)
