"""`ruinboard fit`: claim laws from a claims file, and the scenario that they describe."""

import json
import shlex
import sys
from pathlib import Path

import click

from ruin_core import NoAnswer, RuinError
from ruin_core.claims import Ambiguous, Ledger, ReadOptions, check_arrivals, read_claims
from ruin_core.claims.likelihood import ESTIMATORS
from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.dates import DATE_ORDERS
from ruin_core.claims.reading.text import SEPARATORS
from ruin_core.decisions.subject import DEFAULT_TARGET
from ruin_core.scenario import law_to_dict
from ruinboard import wording
from ruinboard.content.claims import sentences, study
from ruinboard.content.claims.study import USUAL_LOADING, Study, Terms
from ruinboard.content.figures import Table

_MOST_LISTED = 50
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("fit")
@click.argument("claims_file", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object; remarks go to standard error.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--amount", metavar="COLUMN", help="The column of amounts, by name or by number from 1.")
@click.option("--date", metavar="COLUMN", help="The column of dates, or 'none'.")
@click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark.")
@click.option("--date-order", type=click.Choice(DATE_ORDERS), help="The order of day, month and year.")
@click.option("--separator", type=click.Choice(SEPARATORS), help="What separates the columns of a text file.")
@click.option("--left-out", type=_FILE, help="Write every row that was left out to this CSV file.")
@click.option("--days", type=float, help="The period covered. By default, from the first claim to the last.")
@click.option("--law", type=click.Choice([*ESTIMATORS, "empirical"]), help="By default, the advised one.")
@click.option("--loading", type=float, default=USUAL_LOADING, show_default=True, help="Margin on the claims paid.")
@click.option("--capital", type=float, help="By default, enough for a 0.5% chance of ruin at a 10% margin.")
@click.option("--bootstrap", is_flag=True, help="Add 95% intervals for the chance of ruin and the capital needed.")
@click.option("--output", type=_FILE, help="Write the scenario to this TOML file.")
def command(
    claims_file: Path,
    as_json: bool,
    left_out: Path | None,
    days: float | None,
    law: str | None,
    loading: float,
    capital: float | None,
    bootstrap: bool,
    output: Path | None,
    **reading: str | None,
) -> None:
    """Fit claim laws to a CSV, TSV, text or xlsx file of claims."""
    if any(path and path.resolve() == claims_file.resolve() for path in (left_out, output)):
        raise click.UsageError("That would overwrite the claims file. Write to another name.")
    try:
        ledger = read_claims(claims_file, ReadOptions(**reading))
        _say(*_account(ledger), err=as_json)
        if left_out:
            _write(left_out, sentences.left_out_csv(ledger))
        found = Study.of(claims_file.name, ledger, DEFAULT_TARGET)
        terms = Terms(
            law or found.fits.advised.name,
            ledger.days if days is None else days,
            loading,
            found.suggested_capital if capital is None else capital,
            DEFAULT_TARGET,
        )
        study.insurer(found, terms)  # refuses a law that has no fit
        if output and terms.days is None:
            raise click.ClickException("The file's dates do not give a period. Say what it covers with --days.")
        if as_json:
            click.echo(json.dumps(_record(found), allow_nan=False))
        else:
            _say(*_report(found, terms))
        _say(*(f"Warning: {warning}" for warning in sentences.fit_warnings(found)), err=as_json)
        if bootstrap:
            _say(_interval(found, terms), err=as_json)
        if output:
            _write(output, study.scenario(found, terms).to_toml().encode())
            _say(f"Wrote {output}, with {sentences.law_phrase(terms.law)}.", err=as_json)
    except Ambiguous as question:
        flag = f"--{question.option.replace('_', '-')}"
        replies = [f"  {flag} {shlex.quote(value)}   {meaning}" for value, meaning in question.choices.items()]
        _say(f"{claims_file}: {question}", *replies, err=True)
        raise SystemExit(1) from None
    except RuinError as error:
        _say(f"{claims_file}: {error}", err=True)
        raise SystemExit(1) from None


def _say(*lines: str, err: bool = False) -> None:
    """A file's cells are echoed: no control characters, and no letter that a Windows code page would choke on."""
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        printable = "".join(letter if letter.isprintable() else " " for letter in line).replace("−", "-")
        click.echo(printable.encode(encoding, "replace").decode(encoding), err=err)


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from None


def _account(ledger: Ledger) -> list[str]:
    listed = ledger.left_out.head(_MOST_LISTED).itertuples(index=False)
    lines = [
        sentences.how_read(ledger),
        *(f"Left out row {row} ({reason}): {content}" for row, reason, content in listed),
    ]
    if len(ledger.left_out) > _MOST_LISTED:
        lines.append(f"… and more. {sentences.lost_rows(ledger)} --left-out FILE lists them all.")
    return lines + [f"Warning: {warning}" for warning in ledger.warnings]


def _record(found: Study) -> dict[str, object]:
    ledger = found.ledger
    return {
        "claims": len(ledger.amounts),
        "total": float(f"{ledger.total:.15g}"),
        "first_date": ledger.first_date and ledger.first_date.isoformat(),
        "last_date": ledger.last_date and ledger.last_date.isoformat(),
        "fits": [
            {"claim_size": law_to_dict(fit.law), "log_likelihood": fit.log_likelihood, "aic": fit.aic}
            for fit in found.fits.ranked
        ],
        "not_fitted": found.fits.not_fitted,
    }


def _report(found: Study, terms: Terms) -> list[str]:
    ledger = found.ledger
    count = len(ledger.amounts)
    pace = "The dates do not give a period: say what the file covers with --days."
    if terms.days:
        pace = f"That is {wording.number(365 * count / terms.days)} a year, over {terms.days:,g} days."
    try:
        arrivals = sentences.arrivals(check_arrivals(ledger.dates))
        clustering = f"{arrivals.sentence} {arrivals.verdict}"
    except NoAnswer as reason:
        clustering = str(reason)
    return [
        "",
        f"{count:,} claims, totalling {f'{ledger.total:,.2f} {ledger.currency}'.strip()}. {pace}",
        clustering,
        "",
        *_aligned(sentences.fits_table(found)),
        *sentences.not_fitted(found),
        "",
        *_aligned(sentences.comparison_table(found, study.under_each_law(found, terms))),
        sentences.premium_note(found, terms),
    ]


def _interval(found: Study, terms: Terms) -> str:
    with click.progressbar(length=100, label="Redrawing the ledger", file=sys.stderr) as bar:
        ends = study.interval(found, terms, lambda fraction: bar.update(round(100 * fraction) - bar.pos))
    answer = sentences.interval(found, terms, ends)
    return f"{answer.sentence} {answer.verdict}".strip()


def _aligned(table: Table) -> list[str]:
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
