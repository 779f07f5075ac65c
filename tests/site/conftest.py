import pytest


@pytest.fixture(autouse=True)
def no_idle_waits(monkeypatch):
    """There is no browser to wait for here, and AppTest would search every installed package for components."""
    monkeypatch.setattr("ruinboard.site.session.work._HEAD_START_SECONDS", 0)
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda *_: [])
