"""Sending to Koha. The job is then watched, stopped and resumed like a sync."""

from dataclasses import asdict
from typing import Any, Literal

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import needs
from api.v1.batches import stored
from api.v1.connection import SystemJob, begin
from api.v1.shapes import Number, Page, Paging, Text, answers
from ils.koha import removals, sending
from ils.models import SendOutcome
from imports.models import Batch

router = Router(tags=["Connection"], auth=needs("ils.send_system"))


class SendForecast(Schema):
    records: int = Field(description="Those with anything to send but removals.")
    new_records: int
    changed_records: int
    new_items: int
    updated_items: int
    unnumbered: int = Field(description="Koha has them under no known number, so they cannot go.")
    removals: int


class Removal(Schema):
    kind: Literal["record", "item", "merge"]
    record_id: int
    record_type: str
    number: str
    title: str
    what: str


class Removals(Page[Removal]):
    fingerprint: str = Field(description="Of the whole list. Send it as `delete` to confirm.")


class Alteration(Schema):
    tag: str
    sent: str
    stored: str


class SentRecord(Schema):
    record_id: int
    record_type: str
    number: str
    title: str
    state: SendOutcome.State
    act: Literal["created", "updated", "deleted", ""]
    done: list[str]
    reasons: list[str]
    altered: list[Alteration] = Field(description="What Koha's own rules changed.")


def _batch(number: int | None) -> Batch | None:
    return stored(number) if number else None


def _line(line: SendOutcome) -> dict[str, Any]:
    altered = [dict(zip(Alteration.model_fields, each, strict=True)) for each in line.altered]
    return {name: getattr(line, name) for name in SentRecord.model_fields} | {"altered": altered}


@router.get("/connection/send", response=answers(SendForecast))
def get_send_forecast(request: HttpRequest, batch: Number | None = None) -> Any:
    return asdict(sending.forecast(_batch(batch)))


@router.get("/connection/send/removals", response=answers(Removals))
def list_removals(request: HttpRequest, paging: Query[Paging], batch: Number | None = None) -> Any:
    """What a send deletes or merges once it is confirmed. Deleting cancels holds."""
    waiting = removals.waiting(_batch(batch))
    return paging.of(waiting, len(waiting), asdict) | {"fingerprint": removals.fingerprint(waiting)}


@router.post("/connection/send", response=answers(SystemJob, 202))
def start_send(
    request: HttpRequest,
    response: HttpResponse,
    batch: Number | None = None,
    dry_run: bool = False,
    limit: Number | None = None,
    delete: Text | None = None,
) -> Any:
    """Sync, then write what waits, or the first `limit` records of it.

    Nothing is deleted without `delete`, the fingerprint of the removals: 409 if they have changed.
    """
    person, chosen = request.user.get_username(), _batch(batch)
    job = sending.prepare(person, batch=chosen, dry_run=dry_run, limit=limit, delete=delete)
    return begin(job, response)


@router.get(
    "/connection/sends/{send_id}/report",
    auth=needs("imports.view_batch"),
    response=answers(Page[SentRecord]),
)
def get_send_report(
    request: HttpRequest,
    send_id: Number,
    paging: Query[Paging],
    show: Literal["created", "updated", "deleted", "conflicts", "failed", "altered"] | None = None,
) -> Any:
    """A line for each record that the job has dealt with so far."""
    job = sending.sends().filter(pk=send_id).first()
    if job is None:
        raise HttpError(404, _("There is no send %d. They are kept for a time only.") % send_id)
    lines = sending.outcomes(job, show or "")
    return paging.of(lines, lines.count(), _line)
