"""Noting which versions have left, so that they are known as ours when they come back."""

from collections.abc import Iterable

from core.db import bulk
from ils.models import Download, SentVersion
from ils.waiting.differences import Difference


def note_sent(differences: Iterable[Difference]) -> None:
    note_versions([(each.record_id, each.link.ours) for each in differences])


def note_versions(versions: Iterable[tuple[int, int]], download: Download | None = None) -> None:
    """Each is a record's id and a digest."""
    rows = [(download and download.pk, *version) for version in versions]
    bulk.insert(SentVersion, ("download_id", "record_id", "digest"), rows)
