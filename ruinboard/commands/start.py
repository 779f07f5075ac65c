"""`ruinboard start`: a whole company from a table of its lines, or from the supervisor's templates."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import tomli_w

from ruin_core import RuinError
from ruin_core.claims import Ambiguous
from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.options import UNITS
from ruin_core.company.solvency import euro_rate
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.filings import starting
from ruin_core.filings.filing import Filing
from ruin_core.filings.reading import read_filing
from ruin_core.results import known
from ruin_core.scenario import read_file
from ruinboard.commands import read_flags
from ruinboard.commands.output import say, write
from ruinboard.content.company import starting as words
from ruinboard.content.figures import Table
from ruinboard.workspace import plausibility

_FILE = click.Path(dir_okay=False, path_type=Path)
_AMOUNT = click.FloatRange(0, 1e30)


def _catastrophe(context: click.Context, option: click.Parameter, typed: str | None) -> float | None:
    return None if typed is None else 0.0 if typed.lower() == "none" else float(_AMOUNT(typed, option, context))


@click.command("start")
@click.argument("file", type=_FILE)
@click.option("--output", type=_FILE, help="Write the company to this TOML file.")
@click.option("--capital", type=_AMOUNT, metavar="AMOUNT", help="Own funds, in whole units of the currency.")
@click.option("--requirement", type=_AMOUNT, metavar="AMOUNT", help="The SCR, in whole units of the currency.")
@click.option("--catastrophe", callback=_catastrophe, metavar="AMOUNT", help="Their net 1-in-200, or 'none'.")
@click.option("--currency", metavar="CODE", help="Such as EUR.")
@click.option("--euro", type=_AMOUNT, metavar="RATE", help="Units of the currency to one euro.")
@click.option("--unit", type=click.Choice(UNITS), help="Multiply the file's amounts by this.")
@click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark.")
@click.option("--questions", is_flag=True, help="Rank what is worth asking next, by its effect on the capital needed.")
def command(
    file: Path,
    output: Path | None,
    currency: str | None,
    euro: float | None,
    unit: str | None,
    decimal: str | None,
    questions: bool,
    **amounts: float | None,
) -> None:
    """Make a company from a table of lines (CSV or xlsx), or from a workbook of Solvency II templates."""
    if output and output.resolve() == file.resolve():
        raise click.UsageError("That would overwrite the filing. Write to another name.")
    try:
        filing = read_filing(read_file(file), decimal)
        filing = _whole(replace(filing, currency=currency or filing.currency, euro=euro), unit, amounts)
        scenario, calculator = starting.start(filing, file.stem[:200]), AtOnce(Sampling())
    except Ambiguous as question:
        raise click.ClickException("\n".join([str(question), *read_flags.replies(question)])) from None
    except RuinError as error:
        raise click.ClickException(str(error)) from None
    found = words.review(filing, scenario, calculator)
    tables = [
        words.lines(scenario),
        *found.tables,
        *(words.questions(scenario, calculator).tables if questions else ()),
    ]
    say(*(line for table in filter(None, map(known, tables)) for line in _laid_out(table)))
    say(*filing.notes, found.answer.sentence if found.answer else "", *found.notes)
    if scenario.model.lacks_catastrophes:
        say("It insures property: give --catastrophe, or no capital will be said to be to spare.")
    suspects, table = plausibility.in_scenario(scenario), scenario.to_dict()
    if suspects and filing.is_checked:
        table["workspace"] = {"confirmed": sorted({each.token for each in suspects})}
    else:
        say(*(f"Warning: {each.for_a_file}" for each in suspects), err=True)
    if output:
        write(output, tomli_w.dumps(table).encode())
        say(f"Wrote {output}")


def _whole(filing: Filing, unit: str | None, amounts: dict[str, float | None]) -> Filing:
    if not filing.currency:
        raise click.ClickException("The file does not give its currency. Say which it is, as in --currency EUR.")
    if euro_rate(filing.currency, filing.euro) is None:
        raise click.ClickException(
            f"Small books swing more. Say how many {filing.currency} make one euro, with --euro."
        )
    factor, notes = float(unit) if unit else filing.unit, filing.notes
    if factor is None and filing.is_checked:
        if (factor := starting.likely_unit(filing)) is None:
            raise click.ClickException("The templates do not say what unit they are in. Give --unit 1 or --unit 1000.")
        notes += (f"The unit was taken as {factor:,.0f}, which makes the filed floor a legal one.",)
    given: dict[str, Any] = {key: amount / (factor or 1) for key, amount in amounts.items() if amount is not None}
    if (filing := replace(filing, unit=factor, notes=notes, **given)).capital is None:
        raise click.ClickException("The file does not give the own funds. Give them with --capital.")
    return filing


def _laid_out(table: Table) -> list[str]:
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [*("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), ""]
