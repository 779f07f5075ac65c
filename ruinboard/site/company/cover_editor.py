"""The quota share or the stop loss of one line."""

from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Cover, InvalidInput, Line
from ruin_core.company.assumptions import TODAY
from ruin_core.company.theory.means import year_means
from ruin_core.precision import round_up
from ruin_core.reinsurance.cover import QUOTA_SHARE
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, fields
from ruinboard.site.session import state
from ruinboard.wording import COVER_NAMES, typed
from ruinboard.workspace import company_edits
from ruinboard.workspace.line_notes import paid_by

_SLIDING = "sliding"
_HALF_SLIDE, _HALF_RANGE = 0.05, 0.1  # of a new scale: in the commission, and in the loss ratio


def edit(id: int, kind: str) -> None:
    cover, key = editing.line(id).cover(kind), f"line_{id}_{kind}"
    inputs.toggle(COVER_NAMES[kind], cover is not None, key=key, on_change=partial(_switch, id, kind))
    if cover:
        with inputs.of(COVER_NAMES[kind].lower()):
            _terms(id, cover, key)
        if cover.stands_in:
            layout.note("It stands for the treaties of the filing, so no advice changes it until you enter its terms.")


def amended(cover: Cover, name: str, value: Any) -> Cover:
    """One cost takes the place of another."""
    terms: dict[str, Any] = dict.fromkeys(fields.COSTS if name in fields.COSTS else ()) | {name: value}
    return replace(cover, **terms, stands_in=False)


def _terms(id: int, cover: Cover, key: str) -> None:
    kind, sets = cover.kind, partial(_amend, id, cover.kind)
    fields.RETENTIONS[kind].box(cover.retention, f"{key}_retention", partial(sets, "retention"))
    ways = {name: fields.COSTS[name].title for name in ("loading", "commission" if kind == QUOTA_SHARE else "price")}
    if kind == QUOTA_SHARE:
        ways[_SLIDING] = "Sliding commission"
    else:
        limit = partial(sets, "limit")
        fields.COVER_LIMIT.box(
            cover.limit, f"{key}_limit", limit, on_empty=partial(limit, None), placeholder="no limit"
        )

    def pay_by(way: str) -> None:
        sets("commission" if way == _SLIDING else way, _first_cost(id, kind, way))

    way = _SLIDING if isinstance(cover.commission, tuple) else paid_by(cover)
    inputs.choice("Paid for by", way, ways, key=f"{key}_way", on_change=pay_by)
    if way != _SLIDING:
        fields.COSTS[way].box(getattr(cover, way), f"{key}_{way}", partial(sets, way))
        return
    inputs.numbers(
        "Loss ratio: commission; … (%)",
        "; ".join(": ".join(typed.shown(round(100 * each, 10)) for each in point) for point in cover.slide),
        key=f"{key}_slide",
        read=_points,
        on_change=lambda x: sets("commission", [(a / 100, b / 100) for a, b in zip(x[::2], x[1::2], strict=True)]),
    )


def _points(text: str) -> typed.Numbers:
    points = [point.split(":") for point in text.split(";") if point.strip()]
    if not points or any(len(point) != 2 for point in points):
        raise InvalidInput("Give each point as loss ratio: commission, with semicolons between, like 60: 34; 90: 14.")
    numbers = typed.Reader(percent=True).numbers([each for point in points for each in point], [50])
    if max(numbers) <= 3:
        raise InvalidInput("Give percentages: 60: 34 is a commission of 34% at a loss ratio of 60%.")
    return numbers


def _put(id: int, kind: str, *covers: Cover) -> None:
    editing.store(company_edits.with_covers(state.workspace(), id, kind, covers))


def _amend(id: int, kind: str, name: str, value: Any) -> None:
    cover = editing.line(id).cover(kind)
    if cover is None:
        raise InvalidInput("That treaty has been switched off meanwhile.")
    _put(id, kind, amended(cover, name, value))


def _switch(id: int, kind: str, on: bool) -> None:
    """A treaty that is switched off and on again, to see its effect, comes back with its terms."""
    line, notes = company_edits.line(state.workspace(), id)
    _put(id, kind, *[line.cover(kind) or notes.last_cover(kind) or _usual(line, kind)] * on)


def _usual(line: Line, kind: str) -> Cover:
    retention = 0.8 if kind == QUOTA_SHARE else 1.2 * line.kept_share * max(line.claim_rate, 1) * line.claim_size.mean
    return Cover(kind=kind, retention=float(f"{retention:.2g}"), loading=state.workspace().quote)


def _first_cost(id: int, kind: str, way: str) -> object:
    line, notes = company_edits.line(state.workspace(), id)
    cover = line.cover(kind)
    usual = sum(x for _, x in cover.slide) / len(cover.slide) if cover and cover.slide else line.expenses
    earlier = notes.last_cover(kind, "commission" if way == _SLIDING else way)
    if earlier and isinstance(earlier.commission, tuple) == (way == _SLIDING):
        return getattr(earlier, paid_by(earlier))
    if way == _SLIDING:
        ratio = round(max(line.claim_rate * line.claim_size.mean / (line.premium or 1), _HALF_RANGE), 2)
        return [(min(ratio, 5) + side * _HALF_RANGE, min(max(usual - side * _HALF_SLIDE, 0), 1)) for side in (-1, 1)]
    if way != "price" or cover is None:
        return round(usual, 10) if way == "commission" else state.workspace().quote
    return round_up(year_means(editing.company().with_lines([line]).year(TODAY))[0].treaties[cover].price.value)
