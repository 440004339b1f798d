"""What a sync needs from a library system, whatever its protocol."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from core.registry import Registry

if TYPE_CHECKING:
    from ils.models import Connection
    from ils.refresh.arrival import Arrival

# True in a position if deletions can go unreported. The schedule then makes a complete sync weekly.
RECONCILE = "reconcile"


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that a test of the connection found. If it is not ok, it gives the remedy."""

    ok: bool
    sentence: str


@dataclass(frozen=True, slots=True)
class Page:
    arrivals: list[Arrival]
    problems: list[str] = field(default_factory=list)
    """A sentence for each record that could not be read, naming it."""
    position: dict[str, Any] | None = None
    """Where the next sync starts. Only the last page gives it."""
    total: int | None = None
    """How many records all the pages hold, if that is known."""
    keep: Callable[[], None] | None = None
    """Stores what the source must remember, in the transaction that follows the page."""


class Source(Protocol):
    """It raises `RemoteError` for whatever a person should be told."""

    @property
    def record_types(self) -> Sequence[str]:
        """Those that a complete sync has listed in full. It is read after the last page."""

    def test(self) -> list[Finding]: ...

    def pages(self, position: dict[str, Any], *, complete: bool) -> Iterator[Page]:
        """What changed since `position` or, if that is empty or with `complete`, everything."""


# By `Connection.kind`. They register in `ils/sync_sources.py`.
SOURCES: Registry[Callable[[Connection], Source]] = Registry("sync_sources")


def source_for(connection: Connection) -> Source:
    return SOURCES[connection.kind](connection)
