"""`ruinboard serve` with a window for the tests, which see and steer it through files in one folder.

Reading a claims or scenario file leaves a mark, and lasts for as long as the file `hold` exists: so a test overlaps
runs for certain, without a file that takes many seconds to read. An object that is watched leaves a mark when it dies.
The same file holds a board pack.
"""

import os
import time
import weakref
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

VARIABLE = "RUINBOARD_TEST_PROBE"


class Probe:
    def __init__(self, folder):
        self.folder = Path(folder)

    def mark(self, event):
        with (self.folder / "marks").open("a") as marks:
            print(event, file=marks)

    def count(self, event):
        marks = self.folder / "marks"
        return marks.read_text().splitlines().count(event) if marks.exists() else 0

    def all_dead(self):
        return self.count("died") == self.count("born")

    def falls_silent(self, event):
        def is_silent():
            before = self.count(event)
            time.sleep(0.5)
            return self.count(event) == before

        self.wait_until(is_silent)

    def wait_until(self, holds, seconds=30):
        deadline = time.monotonic() + seconds
        while not holds():
            assert time.monotonic() < deadline, (self.folder / "marks").read_text()
            time.sleep(0.05)

    @contextmanager
    def holding_reads(self):
        (self.folder / "hold").touch()
        try:
            yield
        finally:
            (self.folder / "hold").unlink()

    def held(self, read):
        def held_read(*arguments, **options):
            self.mark("read")
            while (self.folder / "hold").exists():
                time.sleep(0.02)
            return read(*arguments, **options)

        return held_read

    def watch(self, kind):
        initialise = kind.__init__

        def watched(made, *arguments, **options):
            initialise(made, *arguments, **options)
            self.mark("born")
            weakref.finalize(made, self.mark, "died")

        kind.__init__ = watched


def held_pack(workspaces, kind, worker):
    """It is sent to a worker by name, and there finds the real `board_pack`."""
    from ruinboard import report

    probe = Probe(os.environ[VARIABLE])
    while (probe.folder / "hold").exists():
        worker.report("Held")
        probe.mark("pack held")
        time.sleep(0.02)
    return report.board_pack(workspaces, kind, worker)


def main():
    from streamlit.runtime.uploaded_file_manager import UploadedFile

    from ruin_core import Empirical
    from ruin_core.claims import Ledger
    from ruinboard import cli, report
    from ruinboard.content.claims import reading
    from ruinboard.site.claims import open_file
    from ruinboard.workspace import file

    probe = Probe(os.environ[VARIABLE])
    reading.read_tables = probe.held(reading.read_tables)
    file.read = probe.held(file.read)
    report.board_pack = import_module("tests.browser.probe").held_pack  # Here this module is `__main__`.
    import_module("ruinboard.site.editors.law_editor")  # Its own example of an empirical law lives for good.
    for kind in (UploadedFile, open_file.ClaimsFile, Ledger, Empirical):
        probe.watch(kind)
    cli.main()


if __name__ == "__main__":
    main()
