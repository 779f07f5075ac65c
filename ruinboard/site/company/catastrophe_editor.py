"""A catastrophe line's events, from the broker's table."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Line
from ruin_core.claims.reading.questions import Ambiguous
from ruin_core.filings.catastrophes import MAX_BYTES, read_catastrophes
from ruin_core.laws import Layer, ReturnPeriods, Spliced
from ruinboard import wording
from ruinboard.content import reshaping
from ruinboard.content.company import towers
from ruinboard.site import inputs, layout, uploads
from ruinboard.site.company import editing, fields
from ruinboard.site.session import changes, state


def edit(id: int) -> None:
    line, currency, key = editing.line(id), state.workspace().base.currency, f"line_{id}_events"
    refused: dict[int, bytes] = state.kept("refused_events", dict)  # for which the largest event may be the remedy

    def read(data: bytes, decimal: str | None = None, *, largest: float | None = None) -> None:
        refused[id] = data
        try:
            events = read_catastrophes(data, largest, decimal)
        except Ambiguous as doubt:
            if doubt.option != "decimal":
                raise
            answers = {meaning: partial(read, data, mark, largest=largest) for mark, meaning in doubt.choices.items()}
            raise changes.Question(str(doubt), answers) from None
        editing.change_line(id, lambda old: replace(old, claim_rate=events.rate, claim_size=events.law, frequency_cv=0))
        del refused[id]

    def cap(largest: float | None) -> None:
        if id in refused:
            read(refused[id], largest=largest)
        else:
            editing.change_line(
                id, lambda x: replace(x, claim_size=reshaping.with_term("limit", largest, x.claim_size))
            )

    limit = line.claim_size.limit if isinstance(line.claim_size, Layer) else None
    layout.subheading("Catastrophes, as the broker gives them")
    given, shown = st.columns(2, gap="large")
    with given:
        label = "Type or paste return periods and losses, a pair a line; or an event loss table"
        inputs.pasted(label, key=key, on_change=lambda text: read(text.encode(), largest=limit))
        uploads.box(
            "Or open the table",
            key=f"{key}_file",
            on_upload=lambda _, x: read(x, largest=limit),
            megabytes=MAX_BYTES // 2**20,
        )
        fields.LARGEST_EVENT.box(limit, f"{key}_largest", cap, on_empty=partial(cap, None), placeholder="no limit")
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
