import argparse
import os
import platform
from importlib import import_module

PARTS = (
    "theory",
    "simulation",
    "corners",
    "large_books",
    "company",
    "reinsurance",
    "packs",
    "sliders",
    "visitors",
    "claims_scale",
    "advice",
    "backtest",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Run on an otherwise idle machine.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; the first nine by default")
    parts = parser.parse_args().parts or PARTS[:9]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in parts:
        module = import_module(f"benchmarks.{part}")
        print(f"\n## {str(module.__doc__).splitlines()[0]}\n", flush=True)
        module.main()


if __name__ == "__main__":
    main()
