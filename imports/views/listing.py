"""A page of staged records, each with what a table shows beside it."""

from dataclasses import dataclass

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from catalog.models import CatalogRecord
from imports.models import Batch, StagedRecord
from imports.review import selecting
from imports.review.sorting import Sorting
from matching.comparisons.coded_values import worded
from records.description.description import Description
from records.description.materials import Material

_MATERIALS = {
    Material.BOOK: _("Book"),
    Material.SERIAL: _("Serial"),
    Material.ARTICLE: _("Article"),
    Material.SCORE: _("Musical score"),
    Material.MAP: _("Map"),
    Material.SOUND: _("Sound recording"),
    Material.VIDEO: _("Video"),
    Material.OTHER: _("Other material"),
    Material.AUTHORITY: _("Authority"),
}


@dataclass(frozen=True, slots=True)
class Line:
    staged: StagedRecord
    target: CatalogRecord | None
    related: list[CatalogRecord]
    material: str = ""
    carrier: str = ""
    standard_number: str = ""

    @property
    def mark(self) -> str:
        return selecting.mark(self.staged)


def page_of(
    batch: Batch, records: QuerySet[StagedRecord], sorting: Sorting, number: str | None, size: int
) -> tuple[Page[int], list[StagedRecord]]:
    """Only positions are sorted and counted, so that just one page of records is ever read."""
    positions = records.order_by(*sorting.order).values_list("position", flat=True)
    listed = Paginator(positions, size).get_page(number)
    wanted = list(listed)
    found = {row.position: row for row in batch.records.filter(position__in=wanted)}
    return listed, [found[position] for position in wanted if position in found]


def lines(rows: list[StagedRecord]) -> list[Line]:
    related = {
        row: [each.record_id for each in row.evidence.related if each.record_id != row.target_id]
        for row in rows
    }
    named = {row.target_id for row in rows}.union(*related.values())
    held = CatalogRecord.objects.defer("data").in_bulk(named)
    return [
        Line(
            row, held.get(row.target_id), [held[n] for n in related[row] if n in held], *_kind(row)
        )
        for row in rows
    ]


def _kind(row: StagedRecord) -> tuple[str, str, str]:
    if not row.readable:
        return "", "", ""
    described = Description(row.record)
    number = described.text("isbn") or described.text("issn")
    material, form = _MATERIALS[described.materials[0]], worded("carrier", described.carrier)
    return str(material), str(form), number.strip().partition(" ")[0]
