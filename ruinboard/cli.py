"""The `ruinboard` command."""

import gc
import io
import sys
from importlib import import_module

import click


class _LazyGroup(click.Group):
    """Imports a subcommand when it is called, so that `run` does not wait for Streamlit or pandas."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return ["serve", "start", "run", "fit", "report"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"ruinboard.commands.{cmd_name}").command
        return command


@click.group(cls=_LazyGroup)
@click.version_option(package_name="ruinboard")
def main() -> None:
    """How likely an insurer is to go bankrupt, and what would change that."""
    gc.freeze()  # The subcommand is imported by now, and the collector need not walk through its modules again.
    # A console's code page may lack the letters of a scenario's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
