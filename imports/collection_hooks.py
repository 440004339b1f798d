"""What a batch needs from the package that keeps vendor collections, which it may not import."""

from __future__ import annotations

from typing import Protocol

from core.registry import Registry


class Collections(Protocol):
    def name_of(self, given: str) -> str:
        """The collection's own spelling of its name. It is made if need be."""


COLLECTIONS: Registry[Collections] = Registry("collection_link")


def collections() -> Collections:
    return COLLECTIONS["feeds"]
