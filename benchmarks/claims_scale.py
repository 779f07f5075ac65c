"""Processor time and peak memory to read and fit a claims file of 100,000 and of 1,000,000 rows.

    python benchmarks/claims_scale.py

Each file is read in a process of its own, so that the peak is that file's (Linux only). The exit status is 1 if
ten times the rows cost over fifteen times the time or memory, or if a total comes out wrong.
"""

import io
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import openpyxl

from ruin_core.claims import read_claims
from ruinboard.content.claims.study import Study

SIZES = (100_000, 1_000_000)
LINEAR_WITH_NOISE = 15


def invent(rows):
    rng = np.random.default_rng(0)
    cents = np.ceil(rng.lognormal(13, 1.1, rows)).astype(int)
    return np.datetime64("2016-01-01") + np.sort(rng.integers(0, 3650, rows)), cents


def plain_csv(days, cents):
    return "".join(
        ["date,amount\n", *(f"{day},{cent / 100:.2f}\n" for day, cent in zip(days, cents, strict=True))]
    ).encode()


def polish_export(days, cents):
    """Seven columns and 90 bytes a row: at a million rows, close to both limits."""
    lines = ["Rejestr szkód;;;;;;", "Nr szkody;Nr polisy;Data zgłoszenia;Oddział;Ryzyko;Opis;Kwota wypłaty"]
    for row, (day, cent) in enumerate(zip(days.tolist(), cents.tolist(), strict=True)):
        amount = f"{cent // 100:_},{cent % 100:02} zł".replace("_", "\u00a0")
        lines.append(
            f"{2_000_000 + row};PL/{cent:09};{day:%d.%m.%Y};Łódź;Mieszkanie;Zalanie po awarii instalacji;{amount}"
        )
    return "\r\n".join(lines).encode("cp1250")


def workbook(days, cents):
    """The rows are written as XML, since openpyxl needs a minute for a million."""
    book, frame, result = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["Date", "Amount"])
    book.active.append([days[0].item(), 0])
    book.save(frame)
    serials = (days - np.datetime64("1899-12-30")).astype(int)
    rows = "".join(
        f'<row r="{row}"><c r="A{row}" s="1"><v>{serial}</v></c><c r="B{row}"><v>{cent / 100}</v></c></row>'
        for row, (serial, cent) in enumerate(zip(serials.tolist(), cents.tolist(), strict=True), start=2)
    )
    with zipfile.ZipFile(frame) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, re.sub('<row r="2".*</row>', rows, source.read(name).decode()))
    return result.getvalue()


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measure(path):
    idle, start = megabytes("VmRSS"), time.process_time()
    ledger = read_claims(path)
    read = time.process_time()
    Study.of("claims", ledger, 0.005)
    figures = {"read": read - start, "fit": time.process_time() - read, "memory": megabytes("VmHWM") - idle}
    print(json.dumps({**figures, "cents": round(100 * ledger.total)}))


def main():
    print("| file | rows | size, MB | read, s | fit, s | peak memory added, MB |\n|---|--:|--:|--:|--:|--:|")
    faults = []
    for name, write in {"plain CSV": plain_csv, "Polish export": polish_export, "xlsx": workbook}.items():
        runs = []
        for rows in SIZES:
            days, cents = invent(rows)
            with tempfile.NamedTemporaryFile() as file:
                size = Path(file.name).write_bytes(write(days, cents)) / 2**20
                run = json.loads(subprocess.check_output([sys.executable, __file__, file.name]))
            print(f"| {name} | {rows:,} | {size:.1f} | {run['read']:.2f} | {run['fit']:.2f} | {run['memory']:.0f} |")
            faults += [f"{name}: wrong total at {rows:,} rows"] * int(run["cents"] != cents.sum())
            runs.append({"time": run["read"] + run["fit"], "memory": run["memory"]})
        growth = {cost: runs[1][cost] / runs[0][cost] for cost in runs[0]}
        faults += [
            f"{name}: {cost} grew {factor:.0f}-fold" for cost, factor in growth.items() if factor > LINEAR_WITH_NOISE
        ]
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
