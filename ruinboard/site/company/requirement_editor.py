"""The parts of the SCR as they were filed, each beside the estimate that serves without it."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Solvency
from ruin_core.company.solvency import PARTS
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruinboard import wording
from ruinboard.content.company import requirement
from ruinboard.site import layout
from ruinboard.site.company import editing, fields

_ABREAST = 4


def edit(found: CompanyInsurer) -> None:
    filed = found.scenario.model.filed
    boxes = {key: (requirement.PARTS[key], f"estimate: {wording.money(found.today.parts[key])}") for key in PARTS}
    boxes["floor"] = "Legal floor of the MCR", f"by law: {wording.money(found.floor)}" if found.floor else "unknown"
    layout.subheading("Today’s parts as filed, if you have them")
    columns = [column for _ in range(0, len(boxes), _ABREAST) for column in st.columns(_ABREAST, gap="medium")]
    for column, (key, (title, absent)) in zip(columns, boxes.items(), strict=False):
        with column:
            sets = partial(_set, key)
            box = fields.Field(title).box
            box(getattr(filed, key), f"solvency_{key}", sets, on_empty=partial(sets, None), placeholder=absent)


def _set(key: str, amount: Any) -> None:
    filed = replace(editing.company().filed, **{key: amount})
    editing.change(solvency=None if filed == Solvency() else filed)
