"""Refuse requests made under a foreign name: another site could point its own at 127.0.0.1 (DNS rebinding)."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from ipaddress import IPv4Address, IPv6Address, ip_address

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

VARIABLE = "RUINBOARD_HOSTS"

_NAME = r"[\w-]+(?:\.[\w-]+)*"
_HOST = re.compile(rf"(?:({_NAME})\.?|\[([0-9a-f:.]+)\])(?::\d*)?", re.ASCII)
_PATTERN = re.compile(rf"\*|(?:\*\.)?{_NAME}", re.ASCII)
_EVERY_INTERFACE = ("", "0.0.0.0", "::")


def named() -> list[str]:
    """The names that the operator has given the site."""
    names = [name.rstrip(".") for name in os.environ.get(VARIABLE, "").lower().replace(",", " ").split()]
    for name in names:
        if not _PATTERN.fullmatch(name):
            raise SystemExit(
                f"Error: {VARIABLE} holds '{name}', which is not a host name. Give names alone, with no https://, "
                f"port or path, as in {VARIABLE}=ruinboard.example.com,risk.example.com."
            )
    return names


@dataclass
class Guard:
    """Middleware for HTTP and the WebSocket. Streamlit's `server.allowedHosts` covers only the second."""

    app: ASGIApp
    names: Sequence[str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] != "lifespan" and (self.names or _serves_on_loopback(scope)):
            host = _host(scope)
            if not (self._is_ours(host) or _came_over_tls(scope)):
                answer = _refusal(host)
        await answer(scope, receive, send)

    def _is_ours(self, host: str) -> bool:
        """An IP address is always ours, since nobody can point it elsewhere."""
        configured = (st.get_option("server.address") or "", st.get_option("browser.serverAddress"))
        patterns = ("localhost", *self.names, *configured, *st.get_option("server.allowedHosts"))
        return bool(host and (_ip(host) or any(fnmatchcase(host, pattern.lower()) for pattern in patterns)))


def _serves_on_loopback(scope: Scope) -> bool:
    if (st.get_option("server.address") or "") in _EVERY_INTERFACE:
        return False
    # The socket's own address, because the setting may be a name.
    address = _ip(scope["server"][0])
    return address is not None and address.is_loopback


def _came_over_tls(scope: Scope) -> bool:
    """By a proxy such as deploy/nginx.conf, so the browser has checked the name against the proxy's certificate.

    A page's script can add X-Forwarded-Proto to a fetch, but cannot set Connection, nor any header of a WebSocket.
    """
    headers = Headers(scope=scope)
    beyond_a_script = scope["type"] == "websocket" or headers.get("connection") == "close"
    return beyond_a_script and headers.get("x-forwarded-proto") == "https"


def _host(scope: Scope) -> str:
    """Without its port, and empty if the header is missing or malformed."""
    match = _HOST.fullmatch(Headers(scope=scope).get("host", "").lower())
    return (match[1] or match[2]) if match else ""


def _ip(host: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None


def _refusal(host: str) -> PlainTextResponse:
    if not host:
        return PlainTextResponse("The request has no valid Host header. A proxy must pass on the browser's.\n", 400)
    return PlainTextResponse(
        f"Ruinboard does not answer to the name {host}. If that is this site's name, whoever maintains it should "
        f"start it with the environment variable {VARIABLE}={host} (commas between several names).\n",
        403,
    )
