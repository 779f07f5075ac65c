"""Choosing a file, answering the reader's questions, and checking how it was read."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import streamlit as st

from ruin_core import RuinError
from ruin_core.claims import Ambiguous, Ledger
from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.dates import DATE_ORDERS
from ruin_core.claims.reading.losses import paid_plus_reserve
from ruin_core.claims.reading.options import ALL_SHEETS, DATE_UNITS, NO_COLUMN, PAYMENTS, STRAY_DATES, UNITS
from ruin_core.claims.reading.questions import Remarks
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CLAIMS
from ruin_core.claims.reading.sheets import alike, choose_table
from ruin_core.claims.reading.table import Listing
from ruin_core.claims.reading.text import SEPARATORS
from ruinboard.content import figures
from ruinboard.content.claims import sentences
from ruinboard.content.claims.study import SAMPLE
from ruinboard.site import inputs, layout, uploads
from ruinboard.site.claims.open_file import ClaimsFile, slot
from ruinboard.site.session import state

_MOST_LISTED = 50
_MOST_CHOICES = 8
_MENUS_IN_A_ROW = 4


def uploader() -> None:
    label = f"Claims file: CSV, TSV, text or xlsx, with a row for each claim (up to {MAX_CLAIMS:,})"
    uploads.box(label, key="claims_file", on_upload=_open, megabytes=MAX_BYTES // 2**20)


def _open(name: str, content: bytes, *, invented: bool = False) -> None:
    slot().open(ClaimsFile(name, content, state.workspace().base.target, invented))


def sample_button() -> None:
    def open_sample() -> None:
        _open("Invented insurer.csv", SAMPLE.read_bytes(), invented=True)

    with st.container(horizontal=True):
        inputs.button("Try an invented ledger", key="claims_sample", on_click=open_sample, icon=":material/science:")
        st.download_button(
            "Download it",
            SAMPLE.read_bytes,
            SAMPLE.name,
            "text/csv",
            "claims_download",
            on_click="ignore",
            type="tertiary",
        )


def close_button() -> None:
    inputs.button("Close this file", key="claims_close", on_click=partial(slot().open, None), icon=":material/close:")


def question(file: ClaimsFile, asked: Ambiguous) -> None:
    with st.container(horizontal=True):
        for index, (value, label) in enumerate(list(asked.choices.items())[:_MOST_CHOICES]):
            inputs.button(label, key=f"claims_reply_{index}", on_click=partial(file.set_option, asked.option, value))


def settings(file: ClaimsFile) -> None:
    """Every guess of the reader, open to change, with the rows as they were understood."""
    tables, ledger = file.reading.tables, file.reading.ledger
    if not tables:
        return
    try:
        table = choose_table(tables, file.options.sheet, Remarks())
    except RuinError:  # The question is which sheet.
        return
    menus, guesses = _menus(table, tables), _guesses(table, ledger)
    draws = [partial(_draw, file, option, *menu, guesses.get(option)) for option, menu in menus.items()]
    if amount := file.options.amount or guesses.get("amount"):
        draws.insert(1, partial(_add_column, file, table, amount))
    places = [place for _ in range(0, len(draws), _MENUS_IN_A_ROW) for place in st.columns(_MENUS_IN_A_ROW)]
    for place, draw in zip(places, draws, strict=False):
        with place:
            draw()
    _preview(table, ledger)
    if ledger is not None:
        _left_out(ledger)


def _add_column(file: ClaimsFile, table: Listing, amount: str) -> None:
    others = (column.name for column in table.columns if not column.numbers.empty)
    sums = {name: f"{amount} + {name}" for name in others if name not in (amount, *amount.split(" + "))}
    inputs.menu("Add a column to the amounts", sums, key="claims_add_column", on_change=partial(_set, file, "amount"))


def _menus(table: Listing, tables: list[Listing]) -> dict[str, tuple[str, Mapping[str, str]]]:
    """For each option, its label and its choices."""
    columns = {column.name: column.name for column in table.columns}
    optional = {**columns, NO_COLUMN: "No column"}
    menus: dict[str, tuple[str, Mapping[str, str]]] = {
        "amount": ("Amounts", columns | {name: name for name in paid_plus_reserve(table.columns)}),
        "date": ("Dates", optional),
        "line_column": ("Lines of business", optional),
        "limit_column": ("Policy limits", optional),
        "deductible_column": ("Deductibles", optional),
        "claim_column": ("Claim numbers", optional),
        "payments": ("Rows of one claim", PAYMENTS),
        "unit": ("Amounts are in", UNITS),
        "date_unit": ("A date stands for", DATE_UNITS),
        "date_order": ("Order within a date", DATE_ORDERS),
        "stray_dates": ("A date far from the rest is", STRAY_DATES),
        "decimal": ("Decimal mark", DECIMAL_MARKS),
    }
    if table.sheet.name:
        together = {ALL_SHEETS: "All with the same headings"} if len(alike(tables)) > 1 else {}
        return menus | {"sheet": ("Sheet", together | {each.sheet.name: each.sheet.name for each in tables})}
    return menus | {"separator": ("Column separator", {name: name.capitalize() for name in SEPARATORS})}


def _guesses(table: Listing, ledger: Ledger | None) -> dict[str, str]:
    """What the reader chose for each option, as far as it got."""
    if ledger is None:
        return {"sheet": table.sheet.name}
    return {
        "sheet": ledger.sheet,
        "amount": ledger.amount_column,
        "date": ledger.date_column or NO_COLUMN,
        "line_column": ledger.line_column or NO_COLUMN,
        "limit_column": ledger.limit_column or NO_COLUMN,
        "deductible_column": ledger.deductible_column or NO_COLUMN,
        "claim_column": ledger.claim_column or NO_COLUMN,
        "payments": ledger.payments,
        "unit": f"{ledger.unit:.0f}",
        "date_unit": ledger.date_unit,
    }


def _draw(file: ClaimsFile, option: str, label: str, choices: Mapping[str, str], guess: str | None) -> None:
    chosen = getattr(file.options, option)
    value = chosen or guess or ""
    title = f"{label} (guessed)" if guess and not chosen else label
    offered = {**({"": "Automatic"} if chosen or not guess else {}), **choices}
    offered.setdefault(value, value)  # several columns together
    inputs.choice(title, value, offered, key=f"claims_{option}", on_change=partial(_set, file, option))


def _set(file: ClaimsFile, option: str, value: str) -> None:
    file.set_option(option, value or None)


def _preview(table: Listing, ledger: Ledger | None) -> None:
    used = " + ".join(_guesses(table, ledger).values()).split(" + ")
    shown = sorted(table.columns, key=lambda column: (column.name not in used, -column.amount_score))[:8]
    columns = [column for column in table.columns if column in shown]
    top = table.body.head(5)
    layout.subheading("The first rows")
    rows = [(str(row), *(str(top.at[row, column.position])[:40] for column in columns)) for row in top.index]
    layout.table(figures.Table(("Row", *(column.name for column in columns)), rows))
    if ledger is not None:
        amounts = [f"{amount:,.12g}" for amount in ledger.amounts[:3]]
        dates = (
            [_when(day, ledger.date_unit) for day in ledger.dates[:3].tolist()]
            if ledger.dates is not None
            else [""] * 3
        )
        layout.note(f"The first claims were read as {'; '.join(map(str.__add__, amounts, dates))}.")


def _when(day: date, unit: str) -> str:
    return {
        "day": f" on {day.day} {day:%B %Y}",
        "month": f" in {day:%B %Y}",
        "quarter": f" in quarter {(day.month + 2) // 3} of {day.year}",
        "year": f" in {day.year}",
    }[unit]


def _left_out(ledger: Ledger) -> None:
    rows = ledger.left_out
    layout.subheading(f"Rows left out: {len(rows):,}" if len(rows) else "No row was left out")
    if len(rows):
        listed = [tuple(map(str, row)) for row in rows.head(_MOST_LISTED).itertuples(index=False)]
        layout.table(figures.Table(("Row", "Reason", "Content"), listed))
        st.download_button(
            "Download the whole list" if len(rows) > _MOST_LISTED else "Download this list",
            partial(sentences.left_out_csv, ledger),
            "rows-left-out.csv",
            "text/csv",
            "claims_left_out",
            on_click="ignore",
            icon=":material/download:",
        )
