"""Batches: sending a file, watching its job, importing it and undoing it."""

from dataclasses import asdict, replace
from datetime import datetime
from typing import Any, Literal, cast

from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from ninja import File, Form, Query, Router, Schema, Status, UploadedFile
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import demand, needs
from api.v1.shapes import Number, Page, Paging, Text, answers
from core.jobs.kinds import handler_for
from imports import jobs, models
from imports.commit import discarding
from imports.commit.forecast import forecast
from imports.intake import receiving
from imports.intake.bundling import bundled
from imports.models import IfPoorer, ImportSettings, ModificationTemplate, OverlaySet, Profile
from imports.refusal import Refusal, require_idle
from imports.review.remaining import Remaining, remaining
from imports.staging import rematch
from matching.models import Matcher
from records.items.fields import ItemAction

router = Router(tags=["Batches"], auth=needs("imports.view_batch"))


class Job(Schema):
    kind: models.Job.Kind
    state: models.Job.State
    phase: str
    done: int
    total: int
    percent: int
    result: dict[str, Any]
    error: str


class Batch(Schema):
    id: int
    kind: models.Batch.Kind
    state: models.Batch.State
    file_name: str
    comment: str
    person: str
    created_at: datetime
    profile: str
    collection: str
    rule: str
    records: int
    job: Job | None = Field(description="The latest job.")


class Counts(Schema):
    matched: int
    new: int
    review: int
    duplicate: int
    invalid: int


class Left(Schema):
    review: int
    duplicate: int
    invalid: int
    ready: int = Field(description="Matched, new or decided: the next import takes them.")


class BatchStatus(Batch):
    counts: Counts
    left: Left = Field(description="Records not yet imported. The first three are undecided.")
    earlier_copy: int | None = Field(description="An earlier batch made from the same file.")
    encoding_in_doubt: bool
    notes: list[str] = Field(description="Files in the archive that were passed over, and why.")


class Loss(Schema):
    tag: str
    label: str
    records: int


class Forecast(Schema):
    added: int
    replaced: int
    unchanged: int
    ignored: int
    waiting: int
    losses: list[Loss] = Field(description="Tags that overlay would thin out, commonest first.")
    replacements: list[Loss] = Field(description="Tags in which our values would be replaced.")
    left_out: list[Loss] = Field(description="Incoming tags that would be left out.")
    kept: int = Field(description="Those of `replaced` that keep our description.")
    removed: int
    unlinked: int
    added_twice: list[int] = Field(
        description="Positions of sure repeats of another that is added."
    )
    current: bool = Field(description="If false, the import may leave more waiting than this says.")
    fingerprint: str = Field(description="Send it with the import, as `shown`.")


class Reading(Schema):
    format: Text = ""
    encoding: Text = ""


class Settings(Reading):
    profile: Text = Field("", description="Its name. Any other setting sent overrides it.")
    rule: Text = Field("", description="Its code.")
    on_match: Literal["replace", "add", "ignore"] | None = None
    no_match: Literal["add", "ignore"] | None = None
    if_poorer: IfPoorer | None = None
    item_action: ItemAction | None = None
    overlay_set: Text = Field("", description="Its name.")
    template: Text = Field("", description="Its name.")
    own_records: bool | None = None
    collection: Text = Field("", description="Its name. It is made on first use.")
    complete: bool | None = Field(None, description="Withdraw the members that the file lacks.")
    deletes: bool | None = Field(None, description="Withdraw every record in the file.")
    comment: Text = ""

    def import_settings(self) -> ImportSettings:
        given = self.model_dump() | {
            "profile": None,
            "rule": self.rule and Matcher.by_code(self.rule),
            "overlay_set": self.overlay_set and _named(OverlaySet, self.overlay_set),
            "template": self.template and _named(ModificationTemplate, self.template),
        }
        usual = _named(Profile, self.profile).import_settings if self.profile else ImportSettings()
        named = {name: value for name, value in given.items() if value not in ("", None)}
        return replace(usual, **named)


def _named(model: type[Model], name: str) -> Any:
    rows = model._default_manager.all()
    if found := rows.filter(name=name).first() or rows.filter(name__iexact=name).first():
        return found
    raise HttpError(
        422,
        _("There is no %(kind)s “%(name)s”. Those that exist: %(names)s.")
        % {
            "kind": model._meta.verbose_name,
            "name": name,
            "names": ", ".join(map(str, rows)) or _("none"),
        },
    )


def stored(batch_id: int) -> models.Batch:
    batch = models.Batch.objects.filter(pk=batch_id).first()
    if batch is None:
        raise HttpError(404, _("There is no batch %d. /api/v1/batches lists them.") % batch_id)
    return batch


def _listed(batch: models.Batch) -> dict[str, Any]:
    renamed = {"rule": batch.rule_code, "records": batch.total, "job": batch.last_job}
    renamed["collection"] = str(batch.collection or "")
    return {name: getattr(batch, name) for name in Batch.model_fields.keys() - renamed} | renamed


def _status(batch_id: int) -> dict[str, Any]:
    # The job is read first, so that one shown as done never comes with an older state or count.
    job = stored(batch_id).last_job
    batch = stored(batch_id)
    earlier = batch.earlier_copy()
    return _listed(batch) | {
        "job": job,
        "counts": batch.counts(),
        "left": asdict(remaining(batch) if batch.source.reviews_rows else Remaining()),
        "earlier_copy": earlier and earlier.pk,
        "encoding_in_doubt": bool(batch.encoding_samples),
        "notes": batch.notes.splitlines(),
    }


def begin(job: models.Job, response: HttpResponse) -> Any:
    jobs.enqueue(job)
    response["Location"] = reverse("api:get_batch", args=[job.own_batch.pk])
    return Status(202, _status(job.own_batch.pk))


def sent(request: HttpRequest, uploads: list[UploadedFile], known: Reading) -> Any:
    """The files as one stream. A mistyped setting is refused rather than left at its default."""
    names = type(known).model_fields
    if unknown := (request.POST.keys() - names) | (request.FILES.keys() - {"file"}):
        raise HttpError(
            422,
            _("“%(name)s” is not a setting. Use: %(names)s.")
            % {"name": min(unknown), "names": ", ".join(names)},
        )
    named = [(each.name or "", cast("Any", each)) for each in uploads]
    return bundled(named, known.format, known.encoding)


STARTED = answers(BatchStatus, 202)


@router.get("/batches", response=answers(Page[Batch]))
def list_batches(
    request: HttpRequest, paging: Query[Paging], state: models.Batch.State | None = None
) -> Any:
    """Newest first."""
    batches = models.Batch.objects.prefetch_related("jobs")
    if state:
        batches = batches.filter(state=state)
    return paging.of(batches, batches.count(), _listed)


@router.post("/batches", auth=needs("imports.add_batch"), response=STARTED)
def upload(
    request: HttpRequest,
    response: HttpResponse,
    file: File[list[UploadedFile]],
    settings: Form[Settings],
) -> Any:
    """Stage and match a file, or several as one batch. The catalogue does not change."""
    with sent(request, file, settings) as (stream, name):
        job = receiving.receive(stream, name, settings.import_settings(), user=request.user)
    return begin(job, response)


@router.post("/loads", auth=needs("imports.load_catalog"), response=STARTED)
def load_catalogue(
    request: HttpRequest,
    response: HttpResponse,
    file: File[list[UploadedFile]],
    reading: Form[Reading],
) -> Any:
    """Add a file's records to the catalogue as they are, unmatched."""
    with sent(request, file, reading) as (stream, name):
        job = receiving.receive_catalog(stream, name, user=request.user, **reading.model_dump())
    return begin(job, response)


@router.get("/batches/{batch_id}", response=answers(BatchStatus), url_name="get_batch")
def get_batch(request: HttpRequest, batch_id: Number) -> Any:
    """Poll this until `job.state` is done, failed or cancelled."""
    return _status(batch_id)


@router.get(
    "/batches/{batch_id}/forecast", auth=needs("imports.commit_batch"), response=answers(Forecast)
)
def get_forecast(request: HttpRequest, batch_id: Number) -> Any:
    """What importing would do."""
    batch = stored(batch_id)
    require_idle(batch)
    current = rematch.before_approval(batch)
    expected = forecast(batch)
    tallies = {
        name: [each._asdict() for each in getattr(expected, name)]
        for name in ("losses", "replacements", "left_out")
    }
    return asdict(expected) | tallies | {"current": current}


@router.post(
    "/batches/{batch_id}/commit",
    auth=needs("imports.commit_batch"),
    response=STARTED,
    summary="Import",
)
def commit(
    request: HttpRequest, response: HttpResponse, batch_id: Number, shown: Text | None = None
) -> Any:
    """Import the matched, new and decided records. The rest wait for a later import.

    `shown` is the forecast's fingerprint: 409, with fresh figures, if it no longer holds.
    """
    return begin(jobs.approve(stored(batch_id), request.user.get_username(), shown), response)


@router.post(
    "/batches/{batch_id}/revert",
    auth=needs("imports.revert_batch"),
    response=STARTED,
    summary="Undo",
)
def revert(request: HttpRequest, response: HttpResponse, batch_id: Number) -> Any:
    """Undo the batch. A record changed since is left alone and counted as a conflict."""
    return begin(jobs.undo(stored(batch_id), request.user.get_username()), response)


@router.post(
    "/batches/{batch_id}/discard", auth=needs("imports.delete_batch"), response=answers(BatchStatus)
)
def discard(request: HttpRequest, batch_id: Number) -> Any:
    """Delete the file, records and decisions of a batch that was never imported, for good.

    409 if any of it has been imported, or while its job or its feed is running.
    """
    discarding.discard(stored(batch_id), request.user.get_username())
    return _status(batch_id)


def _steered(request: HttpRequest, batch_id: int) -> models.Job:
    job = stored(batch_id).last_job
    if job is None:
        raise Refusal(_("This batch has no job to stop or resume."))
    demand(request, handler_for(job.kind).permission)
    return job


@router.post("/batches/{batch_id}/stop", response=answers(BatchStatus))
def stop(request: HttpRequest, batch_id: Number) -> Any:
    """Stop the job after the chunk in hand. It needs the permission that starts such a job."""
    jobs.cancel(_steered(request, batch_id))
    return _status(batch_id)


@router.post("/batches/{batch_id}/resume", response=STARTED)
def resume(request: HttpRequest, response: HttpResponse, batch_id: Number) -> Any:
    """Continue a stopped or failed job. It needs the permission that starts such a job."""
    job = jobs.retry(_steered(request, batch_id))
    if not job.active:
        raise Refusal(
            _(
                "There is nothing to resume: the job has ended, or the batch is cleaned. "
                "For what is left, import the batch again."
            )
        )
    return begin(job, response)
