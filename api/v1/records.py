"""Catalogue records, by number or by search."""

from datetime import datetime
from io import BytesIO
from typing import Annotated, Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import needs
from api.v1.shapes import Digest, Number, Page, Paging, Text, answers, files
from catalog.models import CatalogRecord
from catalog.search import pasted
from catalog.search.results import RELEVANCE
from records import writing
from records.record import Flavour
from records.text import to_text

router = Router(tags=["Records"], auth=needs("catalog.view_catalogrecord"))

JSON, TEXT = "application/json", "text/plain"
MARC_TYPES = {
    "application/marc": "marc",
    "application/marcxml+xml": "marcxml",
    "application/marc-in-json": "json",
}
PICA_TYPES = {"application/xml": "pica-xml"}


class Summary(Schema):
    record_id: int
    control_number: str
    title: str
    author: str
    year: str
    record_type: str
    flavour: str
    locked: bool
    changed_at: datetime
    digest: Digest

    @classmethod
    def of(cls, stored: CatalogRecord) -> dict[str, Any]:
        names = cls.model_fields.keys() - {"record_id"}
        return {name: getattr(stored, name) for name in names} | {"record_id": stored.pk}


class Hits(Page[Summary]):
    incomplete: bool = Field(description="An index is being rebuilt, so hits may be missing.")
    note: str = Field(description="Why the query was searched as plain words, if it was.")


@router.get(
    "/records/{record_id}",
    response=answers(Summary),
    openapi_extra=files(*MARC_TYPES, *PICA_TYPES, TEXT),
)
def get_record(
    request: HttpRequest, response: HttpResponse, record_id: Number, partial: bool = False
) -> Any:
    """The Accept header chooses the form. With `partial`, XML may drop control characters."""
    stored = CatalogRecord.objects.filter(pk=record_id).first()
    if stored is None:
        raise HttpError(404, _("There is no record %d. It may have been removed.") % record_id)
    record = stored.record
    formats = PICA_TYPES if record.flavour is Flavour.PICA else MARC_TYPES
    media_type = _preferred(request, [JSON, *formats, TEXT])
    response["Vary"] = "Accept"
    if media_type == JSON:
        return Summary.of(stored)
    if media_type == TEXT:
        response["Content-Type"], response.content = f"{TEXT}; charset=utf-8", to_text(record)
        return response
    file = BytesIO()
    written = writing.write([record], formats[media_type], file)
    if remarks := written.problems + (() if partial else written.notes):
        raise HttpError(406, remarks[0])
    response["Content-Type"], response.content = media_type, file.getvalue()
    return response


def _preferred(request: HttpRequest, offered: list[str]) -> str:
    chosen = request.get_preferred_type([*offered, *(f"{each};charset=utf-8" for each in offered)])
    if chosen is None:
        raise HttpError(406, _("For this record, accept one of: %s.") % ", ".join(offered))
    return chosen.partition(";")[0]


@router.get("/search", response=answers(Hits))
def search(
    request: HttpRequest,
    q: Annotated[str, Field(pattern=r"^[^\x00]*$")],
    paging: Query[Paging],
    sort: Text = RELEVANCE,
) -> Any:
    """`q` is a CCL query, such as `ti=owls and year >= 2000`."""
    results, note = pasted.search(q, sort)
    return paging.of(results, results.total, Summary.of) | {
        "incomplete": results.incomplete,
        "note": note,
    }
