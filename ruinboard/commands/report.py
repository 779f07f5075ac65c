"""`ruinboard report`: scenario files as a board pack."""

from pathlib import Path

import click

from ruin_core import InvalidInput, RuinError, Scenario
from ruinboard import report
from ruinboard.content.figures import MOST_SEED, PATH_CHOICES, Sampling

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
    default=Sampling.paths,
    show_default=True,
    help="Paths to simulate.",
)
@click.option(
    "--seed",
    type=click.IntRange(0, MOST_SEED),
    default=Sampling.seed,
    show_default=True,
    help="Seed of the simulation.",
)
def command(files: tuple[str, ...], output: Path, seven_questions: bool, paths: int, seed: int) -> None:
    """Write a board pack for scenario files."""
    kind = _KINDS.get(output.suffix.lower())
    if kind is None:
        raise click.BadParameter("Give a name that ends in .pdf or .xlsx.", param_hint="--output")
    if not output.parent.is_dir():
        raise click.BadParameter(f"There is no folder {output.parent}. Create it first.", param_hint="--output")
    if seven_questions and len(files) > 1:
        raise click.UsageError("--seven-questions takes one scenario file.")
    scenarios, sampling = _loaded(files), Sampling(paths, seed)
    try:
        if seven_questions:
            output.write_bytes(report.seven_answers(scenarios[0], kind, sampling))
        else:
            output.write_bytes(report.board_pack(scenarios, kind, sampling))
    except RuinError as error:
        raise click.ClickException(str(error)) from error
    except OSError as error:
        raise click.ClickException(
            f"Cannot write {output}: {error.strerror}. Close it, or choose another name."
        ) from error
    click.echo(f"Wrote {output}")


def _loaded(files: tuple[str, ...]) -> list[Scenario]:
    """Every bad file is named. A pack with a scenario missing would mislead, so then none is written."""
    scenarios = []
    for file in files:
        try:
            scenarios.append(Scenario.load(file))
        except InvalidInput as error:
            click.echo(f"{file}: {error}", err=True)
    if len(scenarios) < len(files):
        raise SystemExit(1)
    return scenarios
