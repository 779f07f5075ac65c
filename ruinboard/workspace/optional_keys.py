"""The keys that a link and a file's `workspace` table spell alike. Either may lack any of them.

target_ratio      the scenario's own key, where earlier releases wrote it
cost_of_capital   a year; 0.1 if absent
source            where adopted claims came from, with the fields of `Source`
reverse_one_year  false if the moves of the reverse stress last for good
confirmed         a list of the values that look mistyped and are meant, each as "key = value"
line_notes        for each of the company's lines, a table with the fields of `LineNotes`
treaties_aside    a list of the sidebar's treaties that are switched off
form              the company's form, with the fields of `Form`, while it is being filled in
last_time         an earlier scenario of the company, which today's ratio is walked from
"""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from typing import Any

from ruin_core import Cover, InvalidInput, Scenario
from ruin_core.checks import choice, number, records
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.decisions.insurer import USUAL_COST_OF_CAPITAL
from ruin_core.file_format import as_table, build, read_value, to_plain
from ruin_core.filings.filing import Reported
from ruinboard.content.claims.source import Source
from ruinboard.workspace.annual_report import STARTED
from ruinboard.workspace.form import Form
from ruinboard.workspace.line_notes import LineNotes, first_notes
from ruinboard.workspace.workspace import Workspace

KEYS = (
    "target_ratio",
    "cost_of_capital",
    "source",
    "reverse_one_year",
    "confirmed",
    "line_notes",
    "treaties_aside",
    "form",
    "last_time",
)
_MOST_CONFIRMED = 500
_MOST_ASIDE = 9  # five layers; and two other kinds of treaty, each paid for in two ways


def written(workspace: Workspace) -> dict[str, Any]:
    has_notes = workspace.company and workspace.notes != first_notes(workspace.company)
    table = {
        "source": workspace.source and workspace.source.to_dict(),
        "confirmed": sorted(workspace.confirmed),
        "line_notes": has_notes and [_plain(each) | {"follows": sorted(each.follows)} for each in workspace.notes],
        "treaties_aside": to_plain(workspace.treaties_aside),
        "form": workspace.form and _plain(workspace.form),
        "last_time": workspace.last_time and workspace.last_time.to_dict(),
    }
    always = {"cost_of_capital": workspace.cost_of_capital}
    for_good = {} if workspace.reverse_one_year else {"reverse_one_year": False}
    return always | for_good | {key: value for key, value in table.items() if value}


def _plain(value: LineNotes | Form) -> dict[str, Any]:
    return {key: item for key, item in to_plain(value).items() if key not in ("id", "ids") and item != []}


def read(workspace: Workspace, table: Mapping[str, Any]) -> Workspace:
    """If lines were added to a file by hand, or removed, the notes no longer apply and start afresh."""
    notes, aside = rows(table, "line_notes", MAX_LINES), rows(table, "treaties_aside", _MOST_ASIDE)
    if "target_ratio" in table:
        workspace = workspace.changed(target_ratio=table["target_ratio"])
    if "last_time" in table:
        workspace = workspace.with_last_time(Scenario.from_dict(keyed(table["last_time"])))
    return replace(
        workspace,
        cost_of_capital=table.get("cost_of_capital", USUAL_COST_OF_CAPITAL),
        source=Source.from_dict(table["source"]) if "source" in table else None,
        reverse_one_year=table.get("reverse_one_year", True),
        confirmed=frozenset(records("confirmed", table.get("confirmed", ()), str, 0, _MOST_CONFIRMED)),
        notes=tuple(_notes(id, each) for id, each in enumerate(notes)),
        treaties_aside=tuple(read_value("reinsurance", each) for each in aside),
        form=_form(table["form"]) if "form" in table else None,
    )


def _notes(id: int, entry: object) -> LineNotes:
    table = keyed(entry, ("follows", "loss_ratio", "set_aside"))
    return LineNotes(
        id,
        frozenset(choice("field", name, STARTED) for name in rows(table, "follows", len(STARTED))),
        number("loss_ratio", table["loss_ratio"]) if "loss_ratio" in table else None,
        tuple(build(Cover, as_table(cover)) for cover in rows(table, "set_aside", _MOST_ASIDE)),
    )


def _form(entry: object) -> Form:
    table = keyed(entry, [field.name for field in fields(Form) if field.compare])
    table = table | {"lines": [build(Reported, keyed(row)) for row in rows(table, "lines", MAX_LINES)]}
    return Form(**{key: read_value(key, value) if key == "solvency" else value for key, value in table.items()})


def keyed(value: object, keys: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InvalidInput("Expected a table of keys and values in braces.")
    if keys is not None and (unknown := [key for key in value if key not in keys]):
        raise InvalidInput(f"Unknown key {unknown[0][:40]!r}; the keys here are {', '.join(keys)}.")
    return value


def rows(table: Mapping[str, Any], key: str, most: int) -> list[object]:
    listed = table.get(key, [])
    if not isinstance(listed, list) or len(listed) > most:
        raise InvalidInput(f"{key} must be a list of at most {most} entries.")
    return listed
