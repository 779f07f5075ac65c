"""A catastrophe line's events, from the broker's table."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Line
from ruin_core.claims.reading.questions import Ambiguous
from ruin_core.filings.catastrophes import MAX_BYTES, read_catastrophes
from ruin_core.laws import ReturnPeriods, Spliced
from ruinboard import wording
from ruinboard.content import reshaping
from ruinboard.content.company import towers
from ruinboard.site import inputs, layout, uploads
from ruinboard.site.company import editing, fields
from ruinboard.site.session import changes, state


def edit(id: int) -> None:
    line, currency, key = editing.line(id), state.workspace().base.currency, f"line_{id}_events"
    largest: dict[int, float | None] = state.kept("largest_events", dict)

    def read(data: bytes, decimal: str | None = None) -> None:
        try:
            events = read_catastrophes(data, largest.get(id), decimal)
        except Ambiguous as doubt:
            if doubt.option != "decimal":
                raise
            raise changes.Question(
                str(doubt), {x: partial(read, data, mark) for mark, x in doubt.choices.items()}
            ) from None
        editing.change_line(id, lambda old: replace(old, claim_rate=events.rate, claim_size=events.law, frequency_cv=0))

    layout.subheading("Catastrophes, as the broker gives them")
    given, shown = st.columns(2, gap="large")
    with given:
        label = "Type or paste return periods and losses, a pair a line; or an event loss table"
        inputs.pasted(label, key=key, on_change=lambda text: read(text.encode()))
        uploads.box(
            "Or open the table", key=f"{key}_file", on_upload=lambda _, x: read(x), megabytes=MAX_BYTES // 2**20
        )
        sets = partial(largest.__setitem__, id)
        fields.LARGEST_EVENT.box(
            largest.get(id),
            f"{key}_largest",
            sets,
            on_empty=partial(sets, None),
            placeholder="optional, before the table",
        )
    with shown:
        layout.table(towers.return_periods(line, currency))
        layout.note(_meaning(line, currency))


def _meaning(line: Line, currency: str) -> str:
    law, cost = reshaping.losses(line.claim_size), wording.yearly(line.claim_rate * line.claim_size.mean, 1, currency)
    said = f"Events cost {cost} on average, before reinsurance."
    if isinstance(law, ReturnPeriods):
        return (
            f"{said} Between and beyond the points the law is Pareto, at the end with a shape of "
            f"{wording.number(float(law.shapes[-1]))}. Events below the first point are left to the other lines."
        )
    if isinstance(law, Spliced) and law.tail_shape > 0:
        shape, start = wording.number(1 / law.tail_shape), wording.money(law.threshold, currency)
        return f"{said} Beyond {start} the law is Pareto, with a shape of {shape}."
    return said
