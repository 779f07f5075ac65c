"""Lets a new answer reach the browser before the news that a run has started.

The browser goes over the whole page when it hears that news, and would keep the answer waiting meanwhile. So the start
of a run is held back, and a copy of its answer is sent ahead. Every message still follows, unchanged and in order.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Final

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from ruinboard.site.session import precedence

ANSWER_MARK = '<span class="status'

_LONGEST_SECONDS = 0.12  # After that, the browser had better show that the page is at work.
_START: Final = "new_session"
# Any other kind ends the wait. So does the page's title, which comes first unless only a slider has moved.
_BEFORE_ANSWER = (_START, "session_status_changed", "navigation", "delta")


@dataclass
class AnswerFirst:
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


def _is_answer(said: ForwardMsg) -> bool:
    return ANSWER_MARK in said.delta.new_element.markdown.body


@dataclass
class _Screen:
    """Where the browser has its answer. An element sent to a place that does not exist would break the page."""

    page: str = ""
    place: tuple[int, ...] | None = None

    def note(self, said: ForwardMsg) -> None:
        if said.HasField(_START):
            self.page, self.place = said.new_session.page_script_hash, None
        elif self.place is None and _is_answer(said):
            self.place = tuple(said.metadata.delta_path)

    def has_room_for(self, start: ForwardMsg, answer: ForwardMsg) -> bool:
        return (self.page, self.place) == (start.new_session.page_script_hash, tuple(answer.metadata.delta_path))


@dataclass(eq=False)
class _Line:
    """One connection. It has precedence from the browser's message until the answer has left.

    Attributes:
        _start: Of the latest run, while that is held back for its answer.
    """

    listen: Receive
    deliver: Send
    _held: list[tuple[Message, ForwardMsg]] = field(default_factory=list)
    _start: ForwardMsg | None = None
    _screen: _Screen = field(default_factory=_Screen)
    _timer: asyncio.Task[None] | None = None
    _in_order: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def receive(self) -> Message:
        message = await self.listen()
        precedence.claim(self)
        return message

    async def send(self, message: Message) -> None:
        said = ForwardMsg.FromString(message.get("bytes") or b"")
        async with self._in_order:
            if said.HasField(_START):
                if not self._start:
                    await self._empty()
                    self._timer = asyncio.create_task(self._give_up())
                self._start = said
            self._held.append((message, said))
            if self._start and _is_answer(said) and self._screen.has_room_for(self._start, said):
                # What is held goes with the rest of the page, so that the browser draws the answer by itself.
                await self.deliver(message)
                self._stop_waiting()
            elif not self._start or _is_answer(said) or said.WhichOneof("type") not in _BEFORE_ANSWER:
                await self._empty()

    async def _give_up(self) -> None:
        await asyncio.sleep(_LONGEST_SECONDS)
        async with self._in_order:
            self._timer = None
            with suppress(OSError, RuntimeError):  # The tab has been closed.
                await self._empty()

    async def _empty(self) -> None:
        if self._timer:
            self._timer.cancel()
        held, self._held, self._timer = self._held, [], None
        for message, said in held:
            self._screen.note(said)
            await self.deliver(message)
        self._stop_waiting()

    def _stop_waiting(self) -> None:
        if self._start:
            self._start = None
            precedence.release(self)
