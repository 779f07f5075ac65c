"""`make run` picks a Python that the pins have wheels for, or says which to install."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts" / "make_environment.sh"

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The Makefile needs a POSIX shell.")


def pose(path, minor):
    """A program that runs `-c` as Python 3.`minor` would, and prints any other command line."""
    path.parent.mkdir(parents=True, exist_ok=True)
    prelude = f"import sys; sys.version_info = (3, {minor}, 0)"
    path.write_text(
        f'#!/bin/sh\n[ "$1" = -c ] && exec "{sys.executable}" -c "{prelude}; $2"\necho "ran 3.{minor} $*"\n'
    )
    path.chmod(0o755)


def make(folder, default, *others):
    pose(folder / "python3", default)
    for minor in others:
        pose(folder / f"python3.{minor}", minor)
    (folder / "seq").symlink_to(shutil.which("seq"))
    command = ["/bin/sh", SCRIPT, "venv", "python3"]
    return subprocess.run(command, cwd=folder, env={"PATH": str(folder)}, capture_output=True, text=True)


@pytest.mark.parametrize(("default", "chosen"), [(11, 11), (14, 14), (15, 13), (10, 13)])
def test_the_default_is_kept_if_it_suits_and_else_the_newest_is_taken(tmp_path, default, chosen):
    assert make(tmp_path, default, 12, 13, 15).stdout.endswith(f"ran 3.{chosen} -m venv venv\n")


def test_with_none_it_says_which_to_install(tmp_path):
    result = make(tmp_path, 15, 10, 15)
    assert (result.returncode, result.stdout) == (1, "")
    assert "Install Python 3.14" in result.stderr


@pytest.mark.parametrize(("minor", "refused"), [(13, False), (15, True)])
def test_an_existing_environment_is_judged_and_left_alone(tmp_path, minor, refused):
    pose(tmp_path / "venv" / "bin" / "python", minor)
    result = make(tmp_path, 13)
    assert (bool(result.returncode), "Delete venv" in result.stderr, result.stdout) == (refused, refused, "")
