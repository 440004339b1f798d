"""The library system, by files: its numbers, refreshing, and what waits to go back."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.translation import gettext as _
from ninja import File, Form, Query, Router, Schema, UploadedFile
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import needs
from api.v1.batches import STARTED, Reading, begin, sent, stored
from api.v1.record_files import records_file
from api.v1.shapes import Number, Page, Paging, Strict, Text, answers, files
from catalog.models import LibrarySystem, SystemRecord
from core.ui.downloading import attachment, scratch_file
from ils import models, numbers
from ils.models import Part
from ils.refresh import exports
from ils.waiting import downloads
from ils.waiting.summary import summarise_waiting
from records import writing
from records.record import Flavour, RecordType
from records.selector import SelectorError

router = Router(tags=["Library system"], auth=needs("ils.view_download"))
LOAD, MARK = needs("imports.load_catalog"), needs("ils.change_download")


class Clash(Schema):
    number: str
    record_id: int
    holder_id: int = Field(description="The record that keeps the number.")


class System(Schema):
    system: str
    places: dict[str, str]
    numbered: int
    twice: list[Clash]


class SystemChoice(Strict):
    system: Text = Field(description="koha, evergreen, folio, alma, sierra, or such as 907$a.")


class Export(Reading):
    complete: bool = False


class Share(Schema):
    part: Part
    record_type: RecordType
    flavour: Flavour
    records: int
    items: int
    downloaded: int = Field(description="So many are in a download that is not marked as loaded.")
    settings: list[str] = Field(description="What to choose in the library system.")


class Waiting(Schema):
    total: int
    put_back: int = Field(description="Those of the total that an undo has put back.")
    awaiting_number: int = Field(description="Those that cannot go back before a refresh.")
    shares: list[Share]


class Download(Schema):
    id: int
    part: Part
    batch_id: int | None
    total: int
    unconfirmed: int = Field(description="Those that no refresh has settled yet.")
    person: str
    created_at: datetime
    loaded_by: str
    loaded_at: datetime | None


@router.get("/system", response=answers(System))
def get_system(request: HttpRequest) -> Any:
    """Where the library system keeps its record numbers."""
    system = LibrarySystem.current()
    return {
        "system": system.name,
        "places": numbers.places(system),
        "numbered": SystemRecord.objects.numbered().count(),
        "twice": [clash._asdict() for clash in numbers.clashes()],
    }


@router.put("/system", auth=needs("ils.choose_system"), response=answers(System))
def choose_system(request: HttpRequest, choice: SystemChoice) -> Any:
    try:
        numbers.choose(choice.system)
    except SelectorError as error:
        raise HttpError(422, str(error)) from error
    return get_system(request)


@router.post("/refreshes", auth=LOAD, response=STARTED)
def refresh(
    request: HttpRequest, response: HttpResponse, file: File[list[UploadedFile]], how: Form[Export]
) -> Any:
    """Follow the system's export. A job that fails with `held_removals` in its result is asking."""
    with sent(request, file, how) as (stream, name):
        job = exports.receive(stream, name, user=request.user, **how.model_dump())
    return begin(job, response)


@router.post("/batches/{batch_id}/removals", auth=LOAD, response=STARTED)
def answer_removals(
    request: HttpRequest, response: HttpResponse, batch_id: Number, count: int
) -> Any:
    """Let a complete refresh remove its `held_removals`, given as `count`, or with 0 none."""
    batch = stored(batch_id)
    job = exports.allow_removals(batch, count) if count else exports.decline_removals(batch)
    return begin(job, response)


@router.get("/waiting", response=answers(Waiting))
def get_waiting(request: HttpRequest, batch: Number | None = None) -> Any:
    return summarise_waiting(stored(batch) if batch else None)


@router.get(
    "/waiting/{part}",
    response=answers(None),
    openapi_extra=files("text/plain", *(each.media_type for each in writing.FORMATS.values())),
)
def download_part(
    request: HttpRequest,
    part: Part,
    to: Text = "marc",
    batch: Number | None = None,
    record_type: RecordType | None = None,
    flavour: Flavour | None = None,
    partial: bool = False,
) -> HttpResponseBase:
    """Records, or a list of numbers. The header `X-Download` has the id to mark as loaded."""
    of = stored(batch) if batch else None
    results = downloads.Results(part, of, request.user.get_username(), record_type, flavour)
    if part.is_list:
        file = scratch_file()
        file.writelines(f"{line}\n".encode() for line in results.lines())
        response = attachment(file, f"{results.stem}.txt", "text/plain; charset=utf-8")
    else:
        response = records_file(results.records(), to, results.stem, partial=partial)
    if results.download:
        response["X-Download"] = results.download.pk
    return response


@router.get("/downloads", response=answers(Page[Download]))
def list_downloads(request: HttpRequest, paging: Query[Paging]) -> Any:
    """Newest first."""
    return paging.of(downloads.with_standing(), models.Download.objects.count(), vars)


def _download(download_id: int) -> models.Download:
    if found := downloads.with_standing().filter(pk=download_id).first():
        return found
    raise HttpError(404, _("There is no download %d. /api/v1/downloads lists them.") % download_id)


@router.put("/downloads/{download_id}/loaded", auth=MARK, response=answers(Download))
def mark_loaded(request: HttpRequest, download_id: Number) -> Any:
    downloads.mark_loaded(_download(download_id), request.user.get_username())
    return _download(download_id)


@router.delete("/downloads/{download_id}/loaded", auth=MARK, response=answers(Download))
def unmark_loaded(request: HttpRequest, download_id: Number) -> Any:
    downloads.unmark(_download(download_id))
    return _download(download_id)
