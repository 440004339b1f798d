"""A catalogue record's page."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord, Index, RecordVersion
from catalog.screens import needs, page


@needs("catalog.view_catalogrecord")
def record(request: HttpRequest, record_id: int) -> HttpResponse:
    stored = get_object_or_404(CatalogRecord, pk=record_id)
    held = stored.record
    indexes = Index.objects.definitions().of_type(held.record_type)
    context = {
        "stored": stored,
        "record": held,
        "keys": [(index, keys) for index in indexes if (keys := index.keys(held))],
        "versions": RecordVersion.objects.filter(record_id=record_id).order_by("-id"),
    }
    crumbs = [(_("Catalogue"), reverse("admin:catalog_catalogrecord_changelist"))]
    return page(request, "catalog/record.html", stored, context, crumbs)
