"""`ruinboard fit`: claim laws from a claims file, and the scenario that they describe."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from ruin_core import RuinError
from ruin_core.claims import Ambiguous, Ledger, read_claims
from ruin_core.questions.subject import DEFAULT_TARGET
from ruinboard.commands import fit_output, fit_terms, read_flags
from ruinboard.commands.output import say, write
from ruinboard.content.claims import by_line, cautions, history, sentences, study
from ruinboard.content.claims.study import Study, Terms

_MOST_LISTED = 50
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("fit")
@click.argument("claims_file", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object; remarks go to standard error.")
@click.option("--output", type=_FILE, help="Write the scenario to this TOML file.")
@fit_terms.add
@click.option("--bootstrap", is_flag=True, help="Add 95% intervals for the chance of ruin and the capital needed.")
@click.option("--line", metavar="NAME", help="Fit this line of business alone.")
@click.option("--company", is_flag=True, help="Fit each line of business; --output then writes a company.")
@read_flags.add
@click.option("--left-out", type=_FILE, help="Write every row that was left out to this CSV file.")
def command(
    claims_file: Path,
    as_json: bool,
    output: Path | None,
    bootstrap: bool,
    line: str | None,
    company: bool,
    left_out: Path | None,
    **flags: Any,
) -> None:
    """Fit claim laws to a CSV, TSV, text or xlsx file of claims."""
    if any(path and path.resolve() == claims_file.resolve() for path in (left_out, output)):
        raise click.UsageError("That would overwrite the claims file. Write to another name.")
    asked = fit_terms.take(flags)
    if company and (bootstrap or asked.choose_a_law):
        raise click.UsageError(
            "--company takes each line's advised law. To choose a law or a tail, or for --bootstrap, use --line NAME."
        )
    try:
        ledger = read_claims(claims_file, read_flags.options(flags))
        say(*_account(ledger), err=as_json)
        if left_out:
            write(left_out, sentences.left_out_csv(ledger))
        found = Study.of(claims_file.name, ledger.of_line(line) if line else ledger, DEFAULT_TARGET)
        terms = asked.terms(found)
        if (output or company) and study.yearly_rate(found, terms) is None:
            raise click.ClickException("The file's dates do not give a period. Say what it covers with --days.")
        if company:
            _company(found, terms, asked.capital, output, as_json)
        else:
            _insurer(found, terms, asked.ignored(found), output, as_json, bootstrap)
    except Ambiguous as question:
        say(f"{claims_file}: {question}", *read_flags.replies(question), err=True)
        raise SystemExit(1) from None
    except RuinError as error:
        say(f"{claims_file}: {error}", err=True)
        raise SystemExit(1) from None


def _insurer(
    found: Study, terms: Terms, ignored: list[str], output: Path | None, as_json: bool, bootstrap: bool
) -> None:
    notes, warnings = _notes(found, terms), [*ignored, *cautions.warnings(found, terms)]
    if as_json:
        click.echo(json.dumps(fit_output.record(found, terms, [*warnings, *notes]), allow_nan=False))
    else:
        say(*fit_output.summary(found, terms))
    say(*notes, *(f"Warning: {warning}" for warning in warnings), err=as_json)
    if not as_json:
        say(*fit_output.details(found, terms))
    if bootstrap:
        say("", _interval(found, terms), err=as_json)
    if output:
        write(output, study.scenario(found, terms).to_toml().encode())
        say(f"Wrote {output}, with {sentences.law_words(found, terms)}.", err=as_json)


def _company(found: Study, terms: Terms, capital: float | None, output: Path | None, as_json: bool) -> None:
    books = by_line.books(found, terms)
    if not books:
        raise click.ClickException("No column gives the lines of business. Name it with --line-column.")
    scenario = by_line.scenario(found, terms, books, capital)
    notes, warnings = sentences.adjustments(found, terms), by_line.warnings(books)
    for book in books:
        own = (*history.warnings(book.study, book.terms), *cautions.notes(book.study, book.terms))
        warnings += [f"{book.name}: {remark}" for remark in own]
    if as_json:
        record = fit_output.record(found, terms, [*warnings, *notes]) | fit_output.company_record(scenario)
        click.echo(json.dumps(record, allow_nan=False))
    else:
        say(*fit_output.company(found, terms, books, scenario))
    say(*notes, *(f"Warning: {warning}" for warning in warnings), err=as_json)
    if output:
        write(output, scenario.to_toml().encode())
        say(f"Wrote {output}, a company of {sentences.counted(len(books), 'line')}.", err=as_json)


def _notes(found: Study, terms: Terms) -> list[str]:
    return [*sentences.adjustments(found, terms), *cautions.notes(found, terms)]


def _account(ledger: Ledger) -> list[str]:
    listed = ledger.left_out.head(_MOST_LISTED).itertuples(index=False)
    lines = [
        sentences.how_read(ledger),
        *ledger.notes,
        *(f"Left out row {row} ({reason}): {content}" for row, reason, content in listed),
    ]
    if len(ledger.left_out) > _MOST_LISTED:
        lines.append(f"… and more. {sentences.lost_rows(ledger)} --left-out FILE lists them all.")
    return lines + [f"Warning: {warning}" for warning in ledger.warnings]


def _interval(found: Study, terms: Terms) -> str:
    with click.progressbar(length=100, label="Redrawing the ledger", file=sys.stderr) as bar:
        ends = study.interval(found, terms, progress=lambda fraction: bar.update(round(100 * fraction) - bar.pos))
    answer = sentences.interval(found, terms, ends)
    return f"{answer.sentence} {answer.verdict}".strip()
