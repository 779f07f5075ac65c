"""A line's layers as on a broker's slip, beside a picture of the tower; and the quotes for other layers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Cover, InvalidInput, Line
from ruin_core.company.layers import layer_outlook
from ruin_core.company.lines import MAX_QUOTES
from ruin_core.precision import round_up
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, MAX_LAYERS
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.content.company import towers
from ruinboard.site import inputs, layout
from ruinboard.site.company import cover_editor, editing, fields
from ruinboard.site.session import state
from ruinboard.workspace import company_edits
from ruinboard.workspace.line_notes import paid_by

_WAYS = {"price": "Price", "rate_on_line": "ROL %", "loading": "Margin %"}
_FRAME, _ROW = 140, 76  # of the picture, in pixels


def edit(id: int) -> None:
    line, held, quoted = editing.line(id), _Slip(id, "reinsurance"), _Slip(id, "quotes")
    title = wording.COVER_NAMES[EXCESS_OF_LOSS]
    inputs.toggle(title, bool(line.layers), key=f"line_{id}_{EXCESS_OF_LOSS}", on_change=held.switch)
    table, picture = st.columns([5, 2], gap="xsmall") if line.layers else (st.container(), None)
    with table:
        held.rows()
        if line.layers:
            layout.note(
                "A reinstatement costs “At” percent of the price. ROL is the price over the limit that is placed."
            )
        if quoted.layers:
            layout.note("Quotes change no figure. The advice tries each in place of the layers that it overlaps.")
            quoted.rows()
        with inputs.row(f"line_{id}_add"):
            if 0 < len(line.layers) < MAX_LAYERS and line.layers[-1].limit:
                inputs.button("Add a layer", key=f"line_{id}_add_layer", on_click=partial(held.add, len(held.layers)))
            if len(line.quotes) < MAX_QUOTES:
                inputs.button(
                    "Add a quote", key=f"line_{id}_add_quote", on_click=partial(quoted.add, len(quoted.layers))
                )
    if picture:
        with picture:
            layout.chart(
                caught(towers.chart, state.workspace().company_scenario(), line),
                f"tower_{id}",
                _FRAME + _ROW * len(line.layers),
            )


@dataclass(frozen=True)
class _Slip:
    """The layers under one `field` of a line. They stay in the order in which they were entered."""

    id: int
    field: str

    @property
    def layers(self) -> list[Cover]:
        return [cover for cover in getattr(editing.line(self.id), self.field) if cover.kind == EXCESS_OF_LOSS]

    def rows(self) -> None:
        with st.container(key=f"slip-{self.id}-{self.field}", gap="xsmall"):
            for at, layer in enumerate(self.layers):
                key = f"line_{self.id}_{'quote' if self.field == 'quotes' else 'layer'}_{at}"
                with inputs.row(key), inputs.of(f"layer {wording.layer(layer)}"):
                    self._row(at, layer, key)

    def _row(self, at: int, layer: Cover, key: str) -> None:
        for name, (field, usual, placeholder) in fields.LAYER.items():
            sets, value = partial(self._amend, at, name), getattr(layer, name)
            field.box(
                None if value == usual else value,
                f"{key}_{name}",
                sets,
                on_empty=None if name == "retention" else partial(sets, usual),
                placeholder=f"{100 * layer.reinstating:g}" if name == "reinstatement_rate" else placeholder,
                shows_label=not at,
            )
        way = paid_by(layer)
        inputs.choice("Paid by", way, _WAYS, key=f"{key}_way", on_change=partial(self._pay_by, at), shows_label=not at)
        cost, sets = fields.COSTS[way], partial(self._amend, at, way)
        inputs.optional_number(
            "Cost",
            getattr(layer, way),
            key=f"{key}_{way}",
            on_change=lambda x: sets(cost.checked(x)),
            percent=cost.percent,
            shows_label=not at,
        )
        # Its key holds its terms, so that a second click cannot remove the layer that takes its row.
        remove, does = partial(self._remove, layer), f"Remove the layer {wording.layer(layer)}"
        inputs.button(
            "Remove",
            key=f"{key}_remove_{layer.retention:.0f}",
            on_click=remove,
            type="tertiary",
            does=does,
            icon=":material/close:",
        )

    def switch(self, on: bool) -> None:
        """A tower that is switched off and on again, to see its effect, comes back with its terms."""
        line, notes = company_edits.line(state.workspace(), self.id)
        self._store((self.layers or notes.tower or [_first_layer(line)]) if on else [])

    def add(self, count: int) -> None:
        """A layer goes on top; a quote starts as the highest layer, to be typed over. A second click adds nothing."""
        line = editing.line(self.id)
        new = line.layers[-1] if line.layers else _first_layer(line)
        if self.field == "reinsurance":
            on_top = replace(new, retention=new.top, limit=new.top, aggregate_deductible=0.0, name=None)
            new = cover_editor.amended(on_top, "loading", state.workspace().quote)
        if len(self.layers) == count:
            self._store([*self.layers, new])

    def _remove(self, layer: Cover) -> None:
        self._store([each for each in self.layers if each != layer])

    def _amend(self, at: int, name: str, value: Any) -> None:
        self._change(at, lambda layer: cover_editor.amended(layer, name, value))

    def _pay_by(self, at: int, way: str) -> None:
        """At what it costs now."""

        def repriced(layer: Cover) -> Cover:
            means = layer_outlook(editing.company(), editing.line(self.id), layer).means
            costs = {
                "price": layer.fixed_price or round_up(means.price.value),
                "rate_on_line": float(f"{means.price.value / layer.width / layer.share:.6g}"),
                "loading": round(min(means.cost / (means.recovery.value or 1) - 1, fields.COSTS["loading"].high), 6),
            }
            return cover_editor.amended(layer, way, costs[way])

        self._change(at, repriced)

    def _change(self, at: int, alter: Callable[[Cover], Cover]) -> None:
        layers = self.layers
        if at >= len(layers):
            raise InvalidInput("That layer has been removed meanwhile.")
        self._store([*layers[:at], alter(layers[at]), *layers[at + 1 :]])

    def _store(self, layers: Sequence[Cover]) -> None:
        if self.field == "reinsurance":
            editing.store(company_edits.with_covers(state.workspace(), self.id, EXCESS_OF_LOSS, layers))
        else:
            editing.change_line(
                self.id, lambda x: replace(x, quotes=(*(y for y in x.quotes if y.kind != EXCESS_OF_LOSS), *layers))
            )


def _first_layer(line: Line) -> Cover:
    """About one claim a year reaches it."""
    retention = max(float(line.claim_size.isf(min(1 / line.claim_rate, 0.5))), line.claim_size.mean)
    return Cover(kind=EXCESS_OF_LOSS, retention=float(f"{retention:.2g}"), loading=state.workspace().quote)
