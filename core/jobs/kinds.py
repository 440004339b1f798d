"""The kinds of job. An app registers its own from a module named `job_kinds`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from core.jobs.lease import Lease
from core.jobs.models import HANDLERS, BaseJob

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Handler[J: BaseJob](ABC):
    """All that the runner knows about one kind of job."""

    kind: ClassVar[str]
    label: ClassVar[StrOrPromise]
    phases: ClassVar[Mapping[str, StrOrPromise]] = {}
    permission: ClassVar[str]
    """What a person needs to stop or continue such a job."""
    refusals: ClassVar[tuple[type[Exception], ...]] = ()
    """Errors whose own message gives the cause and the remedy."""
    second_processes: ClassVar[int] = 0
    """How many `work` finds in `lease.processes`. Once it has begun, it is too late to fork."""

    @abstractmethod
    def work(self, lease: Lease[J]) -> None:
        """Go on from the job's phase and cursor, writing only inside `lease.checkpoint()`."""

    def finish(self, job: J) -> None:
        """Called in the transaction that marks the job done."""

    def taken_by_worker(self, job: J) -> None:
        """Called before `work`, unless the job runs in the foreground."""

    def may_retry(self, job: J) -> bool:
        return True

    def place(self, lease: Lease[J]) -> str:
        """Where the work broke off, to put before an error: "Records 201 to 400"."""
        return ""

    def culprit(self, lease: Lease[J], kind: type[Exception]) -> str:
        """The one thing that raises such an error, if it can be found. It goes before `place`."""
        return ""


def register[H: Handler[Any]](handler: type[H]) -> type[H]:
    HANDLERS.register(handler.kind, handler())
    return handler


def handler_for(kind: str) -> Handler[Any]:
    handler: Handler[Any] = HANDLERS[kind]
    return handler
