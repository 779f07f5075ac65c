"""The annual report's figures, one row a line of business."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput
from ruin_core.checks import MAX_TEXT_LENGTH
from ruin_core.company import SEGMENTS
from ruin_core.filings.filing import Reported
from ruinboard.site import inputs
from ruinboard.site.company import fields

MEANING = (
    "Premium, loss ratio and expense ratio are for a usual year, before reinsurance; reserves are for claims, after "
    "it. A rough number of claims will do. Amounts can be typed as 112m or 112 000 000."
)

_NO_SEGMENT = ""
_SEGMENTS = {name: segment.title for name, segment in SEGMENTS.items()}


def show(
    rows: Mapping[int, Reported], key: str, on_change: Callable[[int, str, Any], None], on_remove: Callable[[int], None]
) -> None:
    """`on_change` gets the row's identity, the name of the field and its new value."""
    with st.container(key="report-rows"):
        for id, row in rows.items():
            own, sets = f"{key}_{id}", partial(on_change, id)
            with inputs.row(f"report-row-{own}"), inputs.of(row.name):
                inputs.text("Line", row.name, key=f"{own}_name", on_change=partial(_set_name, sets))
                segments = _SEGMENTS if row.segment else {_NO_SEGMENT: "Choose…", **_SEGMENTS}
                chosen = row.segment or _NO_SEGMENT
                inputs.choice("Segment", chosen, segments, key=f"{own}_segment", on_change=partial(_set_segment, sets))
                for name, field in fields.REPORTED.items():
                    value = getattr(row, name)
                    if name == "loss_ratio" and value:
                        value = float(f"{value:.6g}")  # It is worked out from the claims.
                    field.box(
                        value, f"{own}_{name}", partial(sets, name), placeholder="none" if row.premium == 0 else ""
                    )
                if len(rows) > 1:
                    remove, does = partial(on_remove, id), f"Remove the line “{row.name}”"
                    inputs.button("Remove", key=f"{own}_remove", on_click=remove, type="tertiary", does=does)


def _set_name(sets: Callable[[str, Any], None], name: str) -> None:
    if not 0 < len(name.strip()) <= MAX_TEXT_LENGTH:
        raise InvalidInput(f"Give the line a name of 1 to {MAX_TEXT_LENGTH} characters.")
    sets("name", name.strip())


def _set_segment(sets: Callable[[str, Any], None], segment: str) -> None:
    sets("segment", segment or None)
