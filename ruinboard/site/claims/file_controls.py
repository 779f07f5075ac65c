"""Choosing a file, answering the reader's questions, and checking how it was read."""

from functools import partial

import streamlit as st

from ruin_core import RuinError
from ruin_core.claims import Ambiguous, Ledger
from ruin_core.claims.ledger import choose_table
from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.dates import DATE_ORDERS
from ruin_core.claims.reading.options import NO_COLUMN
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CLAIMS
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
    try:
        table = choose_table(file.reading.tables, file.options.sheet)
    except RuinError:
        return
    columns = {column.name: column.name for column in table.columns}
    ledger = file.reading.ledger
    menus: dict[str, tuple[str, dict[str, str], str | None]] = {
        "amount": ("Amounts are in", columns, ledger.amount_column if ledger else None),
        "date": (
            "Dates are in",
            {**columns, NO_COLUMN: "No column"},
            (ledger.date_column or NO_COLUMN) if ledger else None,
        ),
        "decimal": ("Decimal mark", DECIMAL_MARKS, None),
        "date_order": ("Order within a date", DATE_ORDERS, None),
    }
    if table.sheet.name:
        menus["sheet"] = ("Sheet", {each.sheet.name: each.sheet.name for each in file.reading.tables}, table.sheet.name)
    else:
        menus["separator"] = ("Column separator", {name: name.capitalize() for name in SEPARATORS}, None)
    for place, (option, (label, choices, guess)) in zip(st.columns(len(menus)), menus.items(), strict=True):
        value = getattr(file.options, option)
        title = f"{label} (guessed)" if guess and not value else label
        offered = choices if guess else {"": "Automatic", **choices}
        with place:
            report = partial(_set, file, option)
            inputs.choice(title, value or guess or "", offered, key=f"claims_{option}", on_change=report)
    _preview(table, ledger)
    if ledger is not None:
        _left_out(ledger)


def _set(file: ClaimsFile, option: str, value: str) -> None:
    file.set_option(option, value or None)


def _preview(table: Listing, ledger: Ledger | None) -> None:
    columns = table.columns[:8]
    top = table.body.head(5)
    layout.subheading("The first rows")
    rows = [(str(row), *(str(top.at[row, column.position])[:40] for column in columns)) for row in top.index]
    layout.table(figures.Table(("Row", *(column.name for column in columns)), rows))
    if ledger is not None:
        amounts = [f"{amount:,.12g}" for amount in ledger.amounts[:3]]
        dates = (
            [f" on {day.day} {day:%B %Y}" for day in ledger.dates[:3].tolist()]
            if ledger.dates is not None
            else [""] * 3
        )
        layout.note(f"The first claims were read as {'; '.join(map(str.__add__, amounts, dates))}.")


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
