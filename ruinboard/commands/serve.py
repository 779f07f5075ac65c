"""`ruinboard serve`: the dashboard."""

import runpy
import socket
import sys

import click

from ruinboard.site.catalogue import SITE_ROOT


@click.command("serve")
@click.option("--port", type=click.IntRange(1, 65535), default=8501, show_default=True, envvar="STREAMLIT_SERVER_PORT")
@click.option(
    "--address",
    metavar="HOST",
    default="127.0.0.1",
    show_default=True,
    envvar="STREAMLIT_SERVER_ADDRESS",
    help="Where to listen. 0.0.0.0 opens the site, which has no password, to the whole network.",
)
def command(port: int, address: str) -> None:
    """Start the dashboard.

    On this machine's own address it refuses other names than localhost. Behind a proxy, set the environment variable
    RUINBOARD_HOSTS to the site's name.
    """
    _check_free(address, port)
    flags = [f"--server.port={port}", f"--server.address={address}"]
    sys.argv = ["streamlit", "run", str(SITE_ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")


def _check_free(address: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port), family=family).close()
    except OSError as error:
        raise click.ClickException(
            f"Cannot listen on {address}, port {port}: {error.strerror}. Choose another with --port or --address."
        ) from error
