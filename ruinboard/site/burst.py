"""Sends the start of a run together with its answer.

The browser goes over the whole page when it hears that a run has started, and would keep the answer waiting meanwhile.
If the two arrive together, it goes over the page once. Messages are only delayed: none is changed, lost or reordered.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from ruinboard.site.session import precedence

ANSWER_MARK = '<span class="status'

_LONGEST_SECONDS = 0.12  # After that, the browser had better show that the page is at work.
_START = "new_session"
# Any other kind ends the wait. So does the page's title, which comes first unless only a slider has moved.
_BEFORE_ANSWER = (_START, "session_status_changed", "navigation", "delta")


@dataclass
class Gatherer:
    """Middleware for Streamlit's WebSocket."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self.app(scope, receive, send)
            return
        line = _Line(receive, send)
        try:
            await self.app(scope, line.receive, line.send)
        finally:
            precedence.release(line)


@dataclass(eq=False)
class _Line:
    """One connection. It has precedence from the browser's message until the burst has left."""

    listen: Receive
    deliver: Send
    _held: list[Message] = field(default_factory=list)
    _timer: asyncio.Task[None] | None = None
    _in_order: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def receive(self) -> Message:
        message = await self.listen()
        precedence.claim(self)
        return message

    async def send(self, message: Message) -> None:
        said = ForwardMsg.FromString(message.get("bytes") or b"")
        kind = said.WhichOneof("type")
        async with self._in_order:
            if kind == _START and not self._held:
                self._timer = asyncio.create_task(self._give_up())
            self._held.append(message)
            if self._timer and kind in _BEFORE_ANSWER and ANSWER_MARK not in said.delta.new_element.markdown.body:
                return
            if self._timer:
                self._timer.cancel()
            await self._empty()

    async def _give_up(self) -> None:
        await asyncio.sleep(_LONGEST_SECONDS)
        async with self._in_order:
            with suppress(OSError, RuntimeError):  # The tab has been closed.
                await self._empty()

    async def _empty(self) -> None:
        held, waited, self._held, self._timer = self._held, self._timer, [], None
        for message in held:
            await self.deliver(message)
        if waited:
            precedence.release(self)
