"""The flags that say how a claims file is to be read: one for each field of `ReadOptions`."""

import shlex
from collections.abc import Callable, Mapping

import click

from ruin_core.claims import Ambiguous, ReadOptions
from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.dates import DATE_ORDERS
from ruin_core.claims.reading.options import DATE_UNITS, PAYMENTS, STRAY_DATES, UNITS
from ruin_core.claims.reading.text import SEPARATORS

_FLAGS = (
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or 'all' for those with the same headings."),
    click.option("--amount", metavar="COLUMN", help="The column of amounts, by name or number; or 'Paid + Reserve'."),
    click.option("--date", metavar="COLUMN", help="The column of dates, or 'none'."),
    click.option("--line-column", metavar="COLUMN", help="The column of lines of business, or 'none'."),
    click.option("--limit-column", metavar="COLUMN", help="The column of policy limits or at-limit flags, or 'none'."),
    click.option("--deductible-column", metavar="COLUMN", help="The column of deductibles, or 'none'."),
    click.option("--claim-column", metavar="COLUMN", help="The column of claim numbers, or 'none'."),
    click.option(
        "--payments",
        type=click.Choice(PAYMENTS),
        help="Rows of one claim number are separate claims, payments to sum, or running totals (take the last).",
    ),
    click.option("--unit", type=click.Choice(UNITS), help="Multiply the amounts by this."),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS), help="The order of day, month and year."),
    click.option("--date-unit", type=click.Choice(DATE_UNITS), help="What a date stands for."),
    click.option("--stray-dates", type=click.Choice(STRAY_DATES), help="What a date far from all the others is."),
    click.option("--separator", type=click.Choice(SEPARATORS), help="What separates the columns of a text file."),
)


def add(command: Callable[..., None]) -> Callable[..., None]:
    """A decorator. The command takes the flags as keyword arguments, and hands them to `options`."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def options(flags: Mapping[str, str | None]) -> ReadOptions:
    return ReadOptions(**flags)


def replies(question: Ambiguous) -> list[str]:
    """One line for each answer: the flag to type, and what it means."""
    flag = f"--{question.option.replace('_', '-')}"
    return [f"  {flag} {shlex.quote(value)}   {meaning}" for value, meaning in question.choices.items()]
