"""`ruinboard report`: scenario files as a board pack."""

from dataclasses import replace
from pathlib import Path

import click

from ruin_core import InvalidInput, RuinError
from ruin_core.decisions.calculator import MOST_SEED, PATH_CHOICES, Sampling
from ruin_core.scenario import read_file
from ruinboard import report
from ruinboard.commands.run import printable
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, plausibility
from ruinboard.workspace import file as scenario_file

_KINDS: dict[str, report.Kind] = {".pdf": "pdf", ".xlsx": "xlsx"}


@click.command("report")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--output",
    required=True,
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="The file to write: pack.pdf for reading, or pack.xlsx for the figures.",
)
@click.option("--seven-questions", is_flag=True, help="Answer the Polish insurer's seven questions instead.")
@click.option(
    "--paths",
    type=click.IntRange(100, max(PATH_CHOICES)),
    help=f"Paths to simulate. By default as saved in the file, or {Sampling.paths}.",
)
@click.option(
    "--seed",
    type=click.IntRange(0, MOST_SEED),
    help=f"Seed of the simulation. By default as saved in the file, or {Sampling.seed}.",
)
@click.option("--last-time", metavar="FILE", help="The company’s earlier file: the pack walks from its solvency ratio.")
@click.option("--as-typed", is_flag=True, help="Write the pack even if a value looks mistyped.")
def command(
    files: tuple[str, ...],
    output: Path,
    seven_questions: bool,
    paths: int | None,
    seed: int | None,
    last_time: str | None,
    as_typed: bool,
) -> None:
    """Write a board pack for scenario files. One file saved with a pinned scenario gives a pack on the proposal."""
    kind = _KINDS.get(output.suffix.lower())
    if kind is None:
        raise click.BadParameter("Give a name that ends in .pdf or .xlsx.", param_hint="--output")
    if not output.parent.is_dir():
        raise click.BadParameter(f"There is no folder {output.parent}. Create it first.", param_hint="--output")
    if seven_questions and len(files) > 1:
        raise click.UsageError("--seven-questions takes one scenario file.")
    saved = _loaded(files)
    workspaces = _workspaces(saved)
    _check(files, workspaces, as_typed)
    sampling = workspaces[0].sampling
    sampling = replace(sampling, paths=paths or sampling.paths, seed=sampling.seed if seed is None else seed)
    try:
        if last_time:
            earlier = _loaded((last_time,))[0].as_it_stands
            workspaces = [each.with_last_time(earlier) for each in workspaces]
        if seven_questions:
            pack = report.seven_answers(saved[0].scenario, kind, report.PackCalculator(sampling))
        else:
            pack = report.board_pack(workspaces, kind, report.PackCalculator(sampling))
        output.write_bytes(pack.content)
    except RuinError as error:
        raise click.ClickException(str(error)) from error
    except OSError as error:
        raise click.ClickException(
            f"Cannot write {output}: {error.strerror}. Close it, or choose another name."
        ) from error
    if pack.warning:
        click.echo(f"Warning: {pack.warning}", err=True)
    click.echo(f"Wrote {output}")


def _workspaces(saved: list[scenario_file.Saved]) -> list[Workspace]:
    """Each file keeps its own models and source, and takes the first one's stresses and prices, to be comparable."""
    own = [report.about(each.workspace or Workspace(POLISH_INSURER), each.scenario) for each in saved]
    shared = {name: getattr(own[0], name) for name in ("stresses", "quote", "cost_of_capital")}
    return [replace(each, **shared, reverse_one_year=own[0].reverse_one_year) for each in own]


def _check(files: tuple[str, ...], workspaces: list[Workspace], as_typed: bool) -> None:
    suspects = [
        (file, each) for file, own in zip(files, workspaces, strict=True) for each in plausibility.in_workspace(own)
    ]
    for file, suspect in suspects:
        click.echo(f"{file}: {'Warning: ' * as_typed}{printable(suspect.for_a_file)}", err=True)
    if suspects and not as_typed:
        raise click.ClickException("No pack was written. Correct the file, or add --as-typed if it says what you mean.")


def _loaded(files: tuple[str, ...]) -> list[scenario_file.Saved]:
    """Every bad file is named. A pack with a scenario missing would mislead, so then none is written."""
    saved = []
    for file in files:
        try:
            saved.append(scenario_file.read(read_file(file)))
        except InvalidInput as error:
            click.echo(f"{file}: {error}", err=True)
    if len(saved) < len(files):
        raise SystemExit(1)
    return saved
