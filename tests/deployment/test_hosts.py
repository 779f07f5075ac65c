"""Which names the site answers to, for each way of listening."""

import asyncio
from unittest.mock import patch

import pytest
from starlette.responses import PlainTextResponse
from streamlit.testing.v1.util import build_mock_config_get_option

from ruinboard.site import hosts

OVER_TLS = {"x-forwarded-proto": "https"}


@pytest.fixture(params=["http", "websocket"])
def kind(request):
    return request.param


def status(kind, host, names=(), address="127.0.0.1", socket="127.0.0.1", headers=None, options=None):
    fields = ({} if host is None else {"host": host}) | (headers or {})
    encoded = [(name.encode(), value.encode()) for name, value in fields.items()]
    sent = []

    async def send(message):
        sent.append(message)

    guard = hosts.Guard(PlainTextResponse("served"), names)
    with patch("streamlit.get_option", build_mock_config_get_option({"server.address": address} | (options or {}))):
        asyncio.run(guard({"type": kind, "server": (socket, 8501), "headers": encoded}, None, send))
    return sent[0]["status"]


@pytest.mark.parametrize("host", ["localhost", "LocalHost.:8501", "127.0.0.1:1", "[::1]:8501"])
def test_local_names_are_served(kind, host):
    assert status(kind, host) == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.example", "127.0.0.1.example:8501", "notlocalhost"])
def test_other_names_are_refused(kind, host):
    assert status(kind, host) == 403


@pytest.mark.parametrize("host", [None, "", "other.example@localhost", "localhost/x", "localhost:x", "<b>", "żubr"])
def test_a_malformed_header_is_refused(kind, host):
    assert status(kind, host) == 400


@pytest.mark.parametrize(("address", "socket"), [("::1", "::1"), ("localhost", "127.0.0.1"), ("requests", "127.0.1.1")])
def test_every_loopback_address_is_guarded(kind, address, socket):
    assert status(kind, "other.example", address=address, socket=socket) == 403
    assert status(kind, "[::1]" if address == "::1" else address, address=address, socket=socket) == 200


@pytest.mark.parametrize(("address", "socket"), [("0.0.0.0", "127.0.0.1"), ("::", "::1"), ("192.0.2.1", "192.0.2.1")])
def test_a_server_on_the_network_answers_to_any_name_until_it_is_given_one(kind, address, socket):
    assert status(kind, "other.example", [], address, socket) == 200
    assert status(kind, "other.example", ["localhost"], address, socket) == 403


def test_given_names_are_served(kind, monkeypatch):
    monkeypatch.setenv("RUINBOARD_HOSTS", "Risk.Example., *.board.example,")
    asked = ("risk.example:443", "a.board.example", "localhost", "a.risk.example", "aboard.example")
    assert [status(kind, host, hosts.named()) for host in asked] == [200, 200, 200, 403, 403]
    assert status(kind, "other.example", ["*"]) == 200


@pytest.mark.parametrize(
    "option", [{"server.allowedHosts": ["risk.example"]}, {"browser.serverAddress": "risk.example"}]
)
def test_a_name_given_to_streamlit_is_served(kind, option):
    assert status(kind, "risk.example", options=option) == 200


@pytest.mark.parametrize("name", ["https://risk.example", "risk.example:443", "risk.example/board", "risk*"])
def test_a_setting_that_is_no_name_is_explained(name, monkeypatch):
    monkeypatch.setenv("RUINBOARD_HOSTS", f"localhost,{name}")
    with pytest.raises(SystemExit, match="Give names alone"):
        hosts.named()


def test_only_headers_beyond_a_script_vouch_for_a_name():
    assert status("http", "risk.example", headers=OVER_TLS | {"connection": "close"}) == 200
    assert status("websocket", "risk.example", headers=OVER_TLS) == 200
    assert status("http", "risk.example", headers=OVER_TLS | {"connection": "keep-alive"}) == 403
    assert status("http", "risk.example", headers={"x-forwarded-proto": "http", "connection": "close"}) == 403
