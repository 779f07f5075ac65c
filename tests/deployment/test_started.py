"""The real server, started both ways: foreign names are refused, and no Origin makes it look anything up."""

import os
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import pytest

from tests.browser.driving import await_health
from tests.deployment.ports import free_port

ROOT = Path(__file__).parents[2]
STARTS = {"serve": ("ruinboard.cli", "serve"), "streamlit": ("streamlit.web.cli", "run", str(ROOT / "app.py"))}
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def start(way, folder, **settings):
    command = [sys.executable, "-m", "tests.deployment.watched", folder / "calls", *STARTS[way]]
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | settings
    with (folder / "log").open("w") as log:
        return subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)


@pytest.fixture(scope="module", params=STARTS)
def server(request, tmp_path_factory):
    """Its port and folder."""
    port, folder = free_port(), tmp_path_factory.mktemp("server")
    with start(request.param, folder, STREAMLIT_SERVER_PORT=str(port), RUINBOARD_HOSTS="") as process:
        try:
            await_health(f"http://127.0.0.1:{port}", process)
            yield port, folder
        finally:
            process.kill()


def ask(port, path, headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def open_stream(port, host, origin):
    return ask(port, "/_stcore/stream", HANDSHAKE | {"Host": host, "Origin": f"http://{origin}"})


def test_a_foreign_name_is_refused_with_the_remedy(server):
    port, folder = server
    host = f"other.example:{port}"
    paths = ("/", "/claims", "/_stcore/health", "/media/any.pdf")
    for status, text in [*(ask(port, path, {"Host": host}) for path in paths), open_stream(port, host, host)]:
        assert status == 403
        assert "RUINBOARD_HOSTS=other.example " in text
    assert "ERROR" not in (folder / "log").read_text()


@pytest.mark.parametrize("name", ["localhost", "127.0.0.1"])
def test_this_machine_is_served(server, name):
    port, _ = server
    host = f"{name}:{port}"
    assert ask(port, "/", {"Host": host})[0] == 200
    assert open_stream(port, host, host)[0] == 101


def test_an_unknown_origin_is_refused_without_a_look_up(server):
    port, folder = server
    assert open_stream(port, f"localhost:{port}", "other.example")[0] == 403
    assert not (folder / "calls").exists(), (folder / "calls").read_text()


def test_a_bad_name_stops_the_start_with_a_message(tmp_path):
    settings = {"STREAMLIT_SERVER_PORT": str(free_port()), "RUINBOARD_HOSTS": "https://risk.example/"}
    with start("serve", tmp_path, **settings) as process:
        try:
            assert process.wait(90) == 1
        finally:
            process.kill()
    log = (tmp_path / "log").read_text()
    assert "RUINBOARD_HOSTS holds 'https://risk.example/'" in log
    assert "Traceback" not in log
