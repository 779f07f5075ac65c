"""`ruinboard run`: the figures of scenario files, as a table or as JSON lines."""

import json
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import click

from ruin_core import Estimate, InvalidInput, NoAnswer, NoTheory, Scenario
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.estimate import Kind
from ruin_core.quantities import QUANTITIES, SCENARIO_QUANTITIES
from ruin_core.scenario import AnyScenario, read_file, table_from_toml
from ruin_core.simulation.simulation import MAX_PATHS
from ruinboard.content.board.views import view_of
from ruinboard.workspace import file as scenario_file
from ruinboard.workspace import plausibility


class Row(NamedTuple):
    """Only a whole figure is a `value`. A lower bound stands apart, where no script can take it for the answer."""

    quantity: str
    source: str
    value: float | None
    error: float | None
    method: str
    kind: Kind | None = None
    at_least: float | None = None


@click.command("run")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--quantity",
    "quantities",
    multiple=True,
    type=click.Choice(SCENARIO_QUANTITIES),
    metavar="NAME",
    help=f"Repeat for several; by default all of the model's. One of: {', '.join(SCENARIO_QUANTITIES)}.",
)
@click.option("--simulate", is_flag=True, help="Add a Monte Carlo row to each figure.")
@click.option(
    "--paths", type=click.IntRange(10, MAX_PATHS), default=20_000, show_default=True, help="Paths to simulate."
)
@click.option(
    "--seed",
    type=click.IntRange(0, 2**63 - 1),
    default=0,
    show_default=True,
    metavar="INTEGER",
    help="Seed of the simulation.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def command(
    files: tuple[str, ...], quantities: tuple[str, ...], simulate: bool, paths: int, seed: int, as_json: bool
) -> None:
    """Compute the figures of scenario files."""
    failed = False
    for file in files:
        try:
            table = table_from_toml(read_file(file))
            scenario: AnyScenario = Scenario.from_dict(table)
            if not as_json:
                click.echo(_understood(file, scenario))
            for suspect in plausibility.in_scenario(scenario):
                if not scenario_file.confirms(table, suspect.token):
                    click.echo(f"{file}: Warning: {printable(suspect.for_a_file)}", err=True)
            if not as_json:
                click.echo(f"\n  {'quantity':<28}{'source':<11}{'value':>16}{'error':>10}  method")
            for quantity in quantities or scenario.quantities:
                for row in _rows(scenario, quantity, simulate, paths, seed):
                    click.echo(
                        json.dumps({"scenario": file, **row._asdict()}, allow_nan=False) if as_json else _line(row)
                    )
        except InvalidInput as error:
            click.echo(f"{file}: {error}", err=True)
            failed = True
    if failed:
        raise SystemExit(1)


def _rows(scenario: AnyScenario, quantity: str, simulate: bool, paths: int, seed: int) -> Iterator[Row]:
    note, by_simulation = "", scenario.simulate
    try:
        yield _row(quantity, "theory", lambda: scenario.theory(quantity))
    except NoTheory as reason:
        simulate, note, by_simulation = True, f" [simulated only: {reason}]", scenario.answer
    if simulate and QUANTITIES[quantity].sample:
        row = _row(quantity, "simulation", lambda: by_simulation(quantity, paths=paths, seed=seed))
        yield row._replace(method=row.method + note)


def _row(quantity: str, source: str, ask: Callable[[], Estimate[float]]) -> Row:
    try:
        found = ask()
    except NoTheory:
        raise
    except NoAnswer as reason:
        return Row(quantity, source, None, None, str(reason))
    if not math.isfinite(found.value + found.error):
        return Row(quantity, source, None, None, "The figure is beyond the range of floating-point numbers.")
    if found.kind != "whole":
        bound = found.low if found.kind == "lower_bound" else None
        verdict = f"only a lower bound, at least {bound:,.3g}" if bound else "no answer"
        return Row(quantity, source, None, None, f"{verdict}: late ruin is missing; {found.method}", found.kind, bound)
    method = found.method
    if (
        source == "simulation"
        and found.value == 0
        and QUANTITIES[quantity].unit == "chance"
        and not QUANTITIES[quantity].given_ruin
    ):
        method = f"no ruin seen: below {found.high:.2g} with 95% confidence; {method}"
    return Row(quantity, source, found.value, found.error, method, found.kind)


def _understood(file: str, scenario: AnyScenario) -> str:
    name = f"{scenario.name}, " if scenario.name else ""
    title = f"{file}: {name}{scenario.model.name} model, times in {scenario.time_unit}s"
    rows = view_of(scenario, AtOnce(Sampling())).assumptions()
    return "\n".join(map(printable, [title, *(f"  {label:<15} {words}" for label, words in rows)]))


def printable(text: str) -> str:
    """Names come from the file, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " * letter.isspace() for letter in text)


def _line(row: Row) -> str:
    if row.value is None or row.error is None:
        return f"  {row.quantity:<28}{row.source:<11}{'none':>16}{'':>10}  {row.method}"
    # One digit past the error, so that no printed digit is noise.
    digits = 9 if not row.error else min(max(math.floor(math.log10(max(abs(row.value), 1e-300) / row.error)) + 2, 1), 9)
    value = float(f"{row.value:.{digits}g}")
    return f"  {row.quantity:<28}{row.source:<11}{value:>16,.12g}{float(f'{row.error:.2g}'):>10,.8g}  {row.method}"
