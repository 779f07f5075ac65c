"""Scenario files in and out, and examples."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import PRESETS
from ruinboard.site import inputs, layout, uploads
from ruinboard.site.session import state
from ruinboard.workspace import file

MOST_MEGABYTES = 32
_EXAMPLES: dict[str, AnyScenario] = {**PRESETS, **COMPANIES}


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
        "Open a scenario file", key="scenario_file", on_upload=load, megabytes=MOST_MEGABYTES, types=["toml", "txt"]
    )


def saver(page_model: str | None, key: str) -> None:
    workspace = state.workspace()
    name, make = f"{wording.file_stem(workspace.base.name)}.toml", partial(file.write, workspace, page_model)
    st.download_button("Save as a file", make, name, "application/toml", key, on_click="ignore", icon=":material/save:")
