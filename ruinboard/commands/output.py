"""What a command prints and writes."""

import sys
from pathlib import Path

import click


def say(*lines: str, err: bool = False) -> None:
    """A file's cells are echoed: no control characters, and no letter that a Windows code page would choke on."""
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        printable = "".join(letter if letter.isprintable() else " " for letter in line).replace("−", "-")
        click.echo(printable.encode(encoding, "replace").decode(encoding), err=err)


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from None
