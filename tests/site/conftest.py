import math

import pytest

from ruin_core.results import caught
from ruinboard.site import inputs
from ruinboard.site.workers import pickling


def in_process(worker, key, task, progress):
    """In this process, where tests can see it, but packed as for another: what cannot be sent fails its page's test."""
    packed, shared = pickling.pack_task(task, worker.shared_results)
    sent, theirs = pickling.open_task(packed, worker.shared_results)
    return pickling.open_result(pickling.pack_result(caught(sent, progress=progress), theirs), shared)


@pytest.fixture(autouse=True)
def no_browser(monkeypatch):
    """Nobody waits for the page or drags a handle, and AppTest would search every package for components."""
    monkeypatch.setattr("ruinboard.site.session.work._HEAD_START_SECONDS", 0)
    monkeypatch.setattr("ruinboard.site.session.work._MOMENT_SECONDS", 0)
    monkeypatch.setattr("ruinboard.site.session.work._REDRAW_SECONDS", math.inf)
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda *_: [])
    monkeypatch.setattr("ruinboard.site.workers.worker.Worker.do", in_process)
    monkeypatch.setattr(inputs, "stops", lambda key, every=inputs.stops: every(key)[::100])
