"""How syncing stands, for the screens and the API alike."""

from dataclasses import dataclass

from ils.connection.turns import SYNC, all_turns, under_way
from ils.models import Connection
from imports.models import Job


@dataclass(frozen=True, slots=True)
class Status:
    connection: Connection
    running: Job | None
    """A sync or a send."""
    last: Job | None
    """The latest sync."""
    held: Job | None
    """The latest complete sync, if its removals wait for a person. Later syncs do not hide it."""

    @property
    def held_removals(self) -> int:
        return int(self.held.result["held_removals"]) if self.held else 0


def current() -> Status | None:
    if not (connection := Connection.current()):
        return None
    syncs = all_turns().filter(kind=SYNC)
    complete = syncs.filter(arguments__complete=True).first()
    waits = complete and complete.halted and complete.result.get("held_removals")
    return Status(connection, under_way(), syncs.first(), complete if waits else None)
