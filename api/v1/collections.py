"""Vendor collections. Their files are batches."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema
from ninja.errors import HttpError
from pydantic import Field

from api.v1.access import needs
from api.v1.batches import STARTED, begin
from api.v1.shapes import Number, Page, Paging, answers
from feeds import models
from feeds.collections import finding, overview
from feeds.models import Member

router = Router(tags=["Collections"], auth=needs("feeds.view_collection"))


class Sharing(Schema):
    name: str
    titles: int


class Collection(Schema):
    id: int
    name: str
    titles: int
    only_here: int = Field(description="Those that no other collection supplies.")
    shares: list[Sharing]


class Title(Schema):
    key: str = Field(description="The vendor's number.")
    record_id: int
    brought: bool = Field(description="The collection added the record.")


def _described(collection: models.Collection) -> dict[str, Any]:
    found = overview.overlap(collection)
    shares = [{"name": other.name, "titles": count} for other, count in found.others]
    counts = {"titles": found.titles, "only_here": found.only_here, "shares": shares}
    return {"id": collection.pk, "name": collection.name, **counts}


def _stored(collection_id: int) -> models.Collection:
    if found := models.Collection.objects.filter(pk=collection_id).first():
        return found
    raise HttpError(
        404, _("There is no collection %d. /api/v1/collections lists them.") % collection_id
    )


@router.get("/collections", response=answers(Page[Collection]))
def list_collections(request: HttpRequest, paging: Query[Paging]) -> Any:
    collections = models.Collection.objects.all()
    return paging.of(collections, collections.count(), _described)


def _title(member: Member) -> dict[str, Any]:
    """With the record that its own has been merged into, if so."""
    now = finding.present([member.record_id]).get(member.record_id)
    return vars(member) | ({"record_id": now[0]} if now else {})


@router.get("/collections/{collection_id}/titles", response=answers(Page[Title]))
def list_titles(
    request: HttpRequest, collection_id: Number, paging: Query[Paging], only_here: bool = False
) -> Any:
    members = overview.titles(_stored(collection_id), only_here=only_here).order_by(
        "record_id", "id"
    )
    return paging.of(members, members.count(), _title)


@router.post(
    "/collections/{collection_id}/withdraw", auth=needs("feeds.change_collection"), response=STARTED
)
def withdraw_collection(request: HttpRequest, response: HttpResponse, collection_id: Number) -> Any:
    """Stage a withdrawal of every title. Nothing changes until that batch is imported."""
    job = overview.withdraw_whole(_stored(collection_id), request.user.get_username())
    return begin(job, response)
