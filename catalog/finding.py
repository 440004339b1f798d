"""Finding a few records by what somebody types into a box."""

from __future__ import annotations

from django.db.models import Q

from catalog.models import CatalogRecord
from catalog.writer import storable


def quick(text: str, limit: int = 8) -> list[CatalogRecord]:
    text = storable(text).strip()
    found = CatalogRecord.objects.filter(Q(title__icontains=text) | Q(control_number=text))
    return list(found.defer("data").order_by("-id")[:limit]) if text else []
