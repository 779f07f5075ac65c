"""The workspaces that edits have replaced, for Undo and Redo."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ruinboard.workspace.workspace import Workspace

_MOST_STEPS = 200
_MOST_LARGE_STEPS = 10  # Each may hold its own copy of a million claims.


class Step(NamedTuple):
    """An edit by its name, and the workspace on the other side of it."""

    name: str
    workspace: Workspace


@dataclass(frozen=True)
class History:
    """The step nearest to the present is the last of each list."""

    present: Workspace
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()

    def edited(self, name: str, before: Workspace) -> Self:
        """Once the edit of that name has turned `before` into the present."""
        if before == self.present:
            return self
        most = _MOST_LARGE_STEPS if before.lists_many_claims else _MOST_STEPS
        return replace(self, past=(*self.past, Step(name, before))[-most:], future=())

    def undone(self) -> Self:
        if not self.past:
            return self
        name, earlier = self.past[-1]
        return type(self)(earlier, self.past[:-1], (*self.future, Step(name, self.present)))

    def redone(self) -> Self:
        if not self.future:
            return self
        name, later = self.future[-1]
        return type(self)(later, (*self.past, Step(name, self.present)), self.future[:-1])
