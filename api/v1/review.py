"""A batch's records: the report, decisions, and the files that come out."""

from dataclasses import asdict
from pathlib import PurePath
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema
from ninja.errors import HttpError, ValidationError
from pydantic import BaseModel, Field

from api.v1.access import needs
from api.v1.batches import stored
from api.v1.record_files import records_file
from api.v1.shapes import Evidence, Number, Page, Paging, Related, Strict, Text, answers, files
from core.ui.downloading import attachment, scratch_file
from ils.waiting.downloads import Results
from imports.models import Action, Batch, Outcome, StagedRecord
from imports.refusal import require_idle, require_uncleaned
from imports.reports import lines
from imports.review import causes, decisions
from imports.review.filtering import FilterForm
from imports.staging.rejudging import Rejudge
from records import writing

router = Router(tags=["Review"], auth=needs("imports.view_batch"))
REVIEW = needs("imports.review_batch")


class Filter(BaseModel):
    outcome: Outcome | None = None
    show: (
        Literal[
            "losing",
            "replacing",
            "leaving_out",
            "poorer",
            "withdrawals",
            "waiting",
            "decided",
            "warned",
            "conflicts",
        ]
        | None
    ) = None
    text: Text = Field("", description="Words of the title, author or control number.")
    reason: Text = Field("", description="A `code` from the batch's reasons.")
    low: int | None = Field(None, description="The lowest score.")
    high: int | None = Field(None, description="The highest score.")
    tag: Text = Field("", description="A tag that is lost or, by `show`, replaced or left out.")

    def records(self, batch: Batch) -> QuerySet[StagedRecord]:
        form = FilterForm(self.model_dump(mode="json", exclude_none=True))
        if not form.is_valid():
            faults = form.errors.items()
            raise ValidationError([{"loc": [name], "msg": str(text[0])} for name, text in faults])
        return form.records(batch)


class Candidate(Schema):
    record_id: int
    control_number: str
    score: int


class Effect(Schema):
    tag: str
    ours: str
    theirs: str


class Line(Schema):
    position: int
    control_number: str
    outcome: str
    matches: list[Candidate]
    sure: bool = Field(description="The rule is sure of the first match, even if it has to wait.")
    related: list[Related] = Field(description="Held records that are no match but bear on it.")
    deleted: bool = Field(description="The sender withdraws the record.")
    title: str
    reason: str
    warnings: list[str]
    lost_tags: list[str]
    poorer: list[str] = Field(description="What makes its description poorer than ours.")
    removed: list[Effect]
    replaced: list[Effect]
    left_out: list[Effect]
    decision: str
    status: str


class Staged(Line):
    target_id: int | None = Field(description="The catalogue record that it would overlay.")
    record_id: int | None = Field(description="The catalogue record that it became.")
    repeats: int | None = Field(description="The position of an earlier record that it is like.")
    may_repeat: bool = Field(description="The rule is not sure that it repeats that record.")
    decided_by: str
    version: str = Field(description="Changes whenever the outcome or the decision does.")
    evidence: Evidence


class Decision(Strict):
    action: Action
    target_id: Number | None = Field(
        None, description="The catalogue record. Default: the best match."
    )
    version: Text | None = Field(None, description="As you read it: 409 if it has changed since.")
    target_digest: str | None = Field(
        None,
        pattern=r"^-?[0-9]{1,19}$",
        description="The target's digest as you read it: 409 if the record has changed since.",
    )


class BulkDecision(Strict, Filter):
    action: Literal["replace", "add", "ignore", "keep", "remove", "unlink", "withdraw"]


class ReasonGroup(Schema):
    code: str = Field(description="Such as `tie` or `borderline:date`. Filter by it as `reason`.")
    label: str
    records: int
    left: int = Field(description="Those that are neither decided nor imported.")


class Decided(Schema):
    selected: int
    done: int
    changed: int = Field(description="Passed over: the target has changed since it was matched.")
    repeats: int = Field(description="Passed over: the catalogue gets a record that they repeat.")
    rivals: int = Field(description="Passed over: another record will change the same target.")
    unfit: int = Field(description="Passed over: decided, imported, or to be decided singly.")


def _staged(batch_id: int, position: int) -> StagedRecord:
    staged = stored(batch_id).records.filter(position=position).first()
    if staged is None:
        raise HttpError(404, _("The batch has no record %d. Its report lists them.") % position)
    return staged


def _in_full(staged: StagedRecord) -> dict[str, Any]:
    Rejudge(staged.batch).against_catalogue([staged])
    more = Staged.model_fields.keys() - Line.model_fields.keys()
    return lines.line(staged) | {name: getattr(staged, name) for name in more}


def _reportable(batch_id: int) -> Batch:
    """Half a report would pass for a whole one."""
    batch = stored(batch_id)
    require_uncleaned(batch)
    if batch.state == Batch.State.STAGING:
        require_idle(batch)
    return batch


def _stem(batch: Batch) -> str:
    return PurePath(batch.file_name.removesuffix(".gz")).stem


@router.get("/batches/{batch_id}/report", response=answers(Page[Line]))
def report(
    request: HttpRequest, batch_id: Number, paging: Query[Paging], shown: Query[Filter]
) -> Any:
    rows = shown.records(_reportable(batch_id)).defer("data").order_by("position")
    return paging.of(rows, rows.count(), lines.line)


@router.get("/batches/{batch_id}/reasons", response=answers(list[ReasonGroup]))
def list_reasons(request: HttpRequest, batch_id: Number) -> Any:
    """Why records were held back, with how many each reason has. Most left first."""
    return [
        {
            "code": each.cause.code,
            "label": str(each.cause),
            "records": each.total,
            "left": each.left,
        }
        for each in causes.groups(_reportable(batch_id))
    ]


@router.get(
    "/batches/{batch_id}/report.csv",
    response=answers(None),
    openapi_extra=files("text/csv"),
    summary="Report as CSV",
)
def report_csv(request: HttpRequest, batch_id: Number) -> HttpResponseBase:
    batch, file = _reportable(batch_id), scratch_file()
    file.writelines(lines.as_csv(batch))
    return attachment(file, f"{_stem(batch)}-report.csv", "text/csv; charset=utf-8")


@router.get(
    "/batches/{batch_id}/report.jsonl",
    response=answers(None),
    openapi_extra=files("application/x-ndjson"),
    summary="Report as JSON Lines",
)
def report_jsonl(request: HttpRequest, batch_id: Number) -> HttpResponseBase:
    batch, file = _reportable(batch_id), scratch_file()
    file.writelines(lines.as_jsonl(batch))
    return attachment(file, f"{_stem(batch)}-report.jsonl", "application/x-ndjson")


@router.get(
    "/batches/{batch_id}/results",
    response=answers(None),
    openapi_extra=files(*(each.media_type for each in writing.FORMATS.values())),
)
def download_results(
    request: HttpRequest, batch_id: Number, to: Text = "marc", partial: bool = False
) -> HttpResponseBase:
    """The batch's records that the library system does not yet have as they now are.

    409 if any does not fit the format whole, unless `partial` is set.
    """
    batch = stored(batch_id)
    require_idle(batch)
    records = Results(batch=batch, person=request.user.get_username()).records()
    return records_file(records, to, f"{_stem(batch)}-results", partial=partial)


@router.get("/batches/{batch_id}/records/{position}", response=answers(Staged))
def get_staged_record(request: HttpRequest, batch_id: Number, position: Number) -> Any:
    return _in_full(_staged(batch_id, position))


@router.put(
    "/batches/{batch_id}/records/{position}/decision", auth=REVIEW, response=answers(Staged)
)
def decide(request: HttpRequest, batch_id: Number, position: Number, decision: Decision) -> Any:
    staged = _staged(batch_id, position)
    seen = int(decision.target_digest) if decision.target_digest else None
    person, version = request.user.get_username(), decision.version
    decisions.decide(staged, decision.action, person, decision.target_id, seen, version=version)
    return _in_full(staged)


@router.delete(
    "/batches/{batch_id}/records/{position}/decision", auth=REVIEW, response=answers(Staged)
)
def withdraw_decision(request: HttpRequest, batch_id: Number, position: Number) -> Any:
    staged = _staged(batch_id, position)
    decisions.take_back(staged)
    return _in_full(staged)


@router.post("/batches/{batch_id}/decisions", auth=REVIEW, response=answers(Decided))
def decide_many(request: HttpRequest, batch_id: Number, decision: BulkDecision) -> Any:
    """One decision for every record under the filter.

    Records that are already decided or imported, or need a choice of their own, are left alone.
    """
    batch = stored(batch_id)
    chosen = decision.records(batch)
    selected = chosen.count()
    if decision.action == "withdraw":
        done = decisions.take_back_all(batch, chosen)
        result = decisions.Result(done, unfit=selected - done)
    else:
        person = request.user.get_username()
        result = decisions.decide_all(batch, chosen, Action(decision.action), person)
    return {"selected": selected} | asdict(result)
