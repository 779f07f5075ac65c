"""A company's pack and advice, beside its plain answer"""

import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.company import answers, cold_in_turn, mutual
from benchmarks.measuring import duration, heading, row, verdict
from ruin_core import Company, Cover, advise
from ruin_core.claims import fit_laws
from ruin_core.company import capital_fan
from ruinboard.content.company.examples import MUTUAL

REPEATS = 5


def with_motor(**changes: object) -> Company:
    company = mutual()
    return company.with_lines([replace(company.lines[0], **changes), *company.lines[1:]])


def command_seconds(*arguments: object) -> float:
    """The processor time of a new process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-c", "from ruinboard.cli import main; main()", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def first_screen() -> None:
    """All that the Summary shows before its advice."""
    answers(company := mutual())
    company.below_minimum_by_horizon(MUTUAL.capital, 5)
    capital_fan(company, MUTUAL.capital, 5)


def main() -> None:
    heading("work (processor time)", "Ruinboard", "baseline", "ratio", "target")
    motor = mutual().lines[0]
    fitted = fit_laws(motor.claim_size.sample(np.random.default_rng(1), 30_000)).advised
    stop_loss = Cover(kind="stop_loss", retention=52e6, limit=15e6, loading=0.8)
    cases = {
        "the mutual's pack": (mutual(), 3),
        "with a fitted tail": (with_motor(claim_size=fitted), 6),
        "with a stop loss": (with_motor(reinsurance=(*motor.reinsurance, stop_loss)), 6),
    }
    with tempfile.TemporaryDirectory() as folder:
        file, pack = Path(folder, "company.toml"), Path(folder, "pack.pdf")
        for name, (company, most) in cases.items():
            file.write_text(replace(MUTUAL, model=company).to_toml(), encoding="utf-8")
            pairs = [
                (command_seconds("run", file), command_seconds("report", file, "--output", pack))
                for _ in range(REPEATS)
            ]
            run, report = map(statistics.median, zip(*pairs, strict=True))
            row(
                name,
                duration(report),
                f"`run`: {duration(run)}",
                f"{report / run:.1f}",
                f"{most}: {verdict(report <= most * run)}",
            )

    cold, advice = cold_in_turn(first_screen, lambda: advise(replace(MUTUAL, model=mutual())), repeats=3 * REPEATS)
    target = f"5: {verdict(advice <= 5 * cold)}"
    row(
        "the mutual's advice, cold",
        duration(advice),
        f"its answer and fan: {duration(cold)}",
        f"{advice / cold:.1f}",
        target,
    )
