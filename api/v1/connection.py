"""The connection to the library system, and its syncs and sends as jobs."""

from datetime import datetime
from typing import Annotated, Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema, Status
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import demand, needs
from api.v1.shapes import Number, Page, Paging, Strict, Text, answers
from core.jobs import runner
from core.jobs.kinds import handler_for
from ils import models
from ils.connection import connecting, status, syncing, turns
from imports.models import Job

router = Router(tags=["Connection"], auth=needs("ils.change_connection"))
READERS = needs("imports.view_batch")

LongText = Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")]


class ConnectionDetails(Strict):
    kind: models.Connection.Kind
    url: LongText
    client_id: Text = ""
    secret: LongText = Field("", description="Empty keeps it, unless the address or ID changes.")
    insecure: bool = Field(False, description="Allow plain HTTP.")
    oai_prefix: Text = ""
    oai_set: Text = ""
    sync_minutes: models.Connection.Interval | None = Field(None, description="0 is never.")


class Finding(Schema):
    ok: bool
    sentence: str


class Connection(Schema):
    kind: models.Connection.Kind
    url: str = Field(description="With “…” in place of any key.")
    client_id: str
    insecure: bool
    oai_prefix: str
    oai_set: str
    sync_minutes: int
    tested_at: datetime | None
    findings: list[Finding]
    confirmed_by: str
    confirmed_at: datetime | None
    warnings: list[str]


class Feed(Strict):
    complete: bool


class SystemJob(Schema):
    id: int
    kind: str = Field(description="sync or send")
    state: Job.State
    person: str
    created_at: datetime
    phase: str
    done: int
    total: int = Field(description="0 if the system does not say.")
    result: dict[str, Any]
    error: str


class SyncStatus(Schema):
    synced_at: datetime | None
    next_sync_at: datetime | None
    problems: list[str] = Field(description="Records that could not be read; 100 at most.")
    held_removals: int = Field(description="To agree, sync with `complete` and `allow_removals`.")
    running: SystemJob | None
    last: SystemJob | None


def _shown(warnings: list[str] | None = None) -> dict[str, Any]:
    connection = turns.connected()
    made = {
        "url": connection.address,
        "findings": [{"ok": ok, "sentence": sentence} for ok, sentence in connection.findings],
        "warnings": warnings or [],
    }
    plain = Connection.model_fields.keys() - made
    return {name: getattr(connection, name) for name in plain} | made


def _stored(number: int) -> Job:
    if job := turns.all_turns().filter(pk=number).first():
        return job
    raise HttpError(404, _("There is no sync or send %d. They are kept for a time only.") % number)


def _steered(request: HttpRequest, number: int) -> Job:
    job = _stored(number)
    demand(request, handler_for(job.kind).permission)
    return job


def begin(job: Job, response: HttpResponse) -> Any:
    runner.enqueue(job)
    response["Location"] = reverse("api:get_system_job", args=[job.pk])
    return Status(202, _stored(job.pk))


@router.get("/connection", response=answers(Connection))
def get_connection(request: HttpRequest) -> Any:
    """409 if there is none, as on the other routes that need one."""
    return _shown()


@router.put("/connection", response=answers(Connection))
def put_connection(request: HttpRequest, details: ConnectionDetails) -> Any:
    """Store the connection. Nothing is asked of the library system until a test or a sync."""
    try:
        return _shown(connecting.connect(connecting.Details(**details.model_dump())))
    except connecting.Invalid as error:
        raise HttpError(422, f"{error.name}: {error}") from None


@router.delete("/connection", response=answers(None, 204))
def delete_connection(request: HttpRequest) -> Any:
    """Forget the address and the secret. The records and their numbers stay."""
    connecting.disconnect()
    return Status(204, None)


@router.post("/connection/test", response=answers(Connection))
def test_connection(request: HttpRequest) -> Any:
    """`findings` names whatever is missing."""
    connecting.test()
    return _shown()


@router.put("/connection/feed", response=answers(Connection))
def confirm_feed(request: HttpRequest, feed: Feed) -> Any:
    """Confirm that an OAI-PMH feed hides no field, or take that back."""
    connecting.confirm_feed(request.user.get_username(), complete=feed.complete)
    return _shown()


@router.get("/connection/status", auth=READERS, response=answers(SyncStatus))
def get_sync_status(request: HttpRequest) -> Any:
    connection, standing = turns.connected(), status.current()
    stored = ("synced_at", "next_sync_at", "problems")
    return {name: getattr(connection, name) for name in stored} | {
        name: getattr(standing, name) for name in ("held_removals", "running", "last")
    }


@router.post("/connection/sync", auth=needs("ils.sync_system"), response=answers(SystemJob, 202))
def start_sync(
    request: HttpRequest,
    response: HttpResponse,
    complete: bool = False,
    allow_removals: Number | None = None,
) -> Any:
    """409 while a sync or a send is under way.

    `complete` also removes what the system no longer has. If that needs confirming, the job fails
    with `result.held_removals`; send that as `allow_removals`.
    """
    job = syncing.start(request.user.get_username(), complete, allowed=allow_removals)
    return begin(job, response)


@router.get("/connection/jobs", auth=READERS, response=answers(Page[SystemJob]))
def list_system_jobs(request: HttpRequest, paging: Query[Paging]) -> Any:
    """Syncs and sends, newest first."""
    return paging.of(turns.all_turns(), turns.all_turns().count(), SystemJob.from_orm)


@router.get(
    "/connection/jobs/{job_number}",
    auth=READERS,
    response=answers(SystemJob),
    url_name="get_system_job",
)
def get_system_job(request: HttpRequest, job_number: Number) -> Any:
    """Poll this until `state` is done, failed or cancelled."""
    return _stored(job_number)


@router.post("/connection/jobs/{job_number}/stop", auth=READERS, response=answers(SystemJob))
def stop_system_job(request: HttpRequest, job_number: Number) -> Any:
    """It needs the permission that starts such a job."""
    runner.cancel(_steered(request, job_number))
    return _stored(job_number)


@router.post("/connection/jobs/{job_number}/resume", auth=READERS, response=answers(SystemJob, 202))
def resume_system_job(request: HttpRequest, response: HttpResponse, job_number: Number) -> Any:
    """Continue a stopped or failed job. It needs the permission that starts such a job."""
    return begin(turns.resume(_steered(request, job_number)), response)
