"""What this app does for a batch that belongs to a collection."""

from __future__ import annotations

from feeds.models import Collection
from imports.collection_hooks import COLLECTIONS


class VendorCollections:
    def name_of(self, given: str) -> str:
        return Collection.named(given).name


COLLECTIONS.register("feeds", VendorCollections())
