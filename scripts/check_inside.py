"""Run by the image's own Python: nothing that the product imports was trimmed away."""

import pkgutil
from importlib import import_module
from pathlib import Path

# Programs, which importing would run.
PROGRAMS = ("ruinboard.router", "ruinboard._site")


def import_everything() -> None:
    for package in map(import_module, ("ruin_core", "ruinboard")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.startswith(PROGRAMS):
                assert Path(import_module(module.name).__spec__.cached).exists(), f"{module.name} has no bytecode"


if __name__ == "__main__":
    import_everything()
