"""Members that the vendor has merged into another record, and sends no more."""

from feeds.collections.keys import former_keys
from feeds.models import Collection
from imports.models import Action, Batch, StagedRecord
from records.links import address_key, own_links


def survivors(batch: Batch) -> dict[str, StagedRecord]:
    """The keys that records of the file list as merged into them, each with that record."""
    members = set(Collection.of(batch).members.values_list("key", flat=True))
    rows = batch.records.filter(problem="", absent=False, unchanged=False)
    return {
        key: row
        for row in (rows.defer("evidence_json", "effects_json").iterator(500) if members else ())
        for key in former_keys(row.record)
        if key in members
    }


def takes_place(survivor: StagedRecord, merged: StagedRecord) -> bool:
    """Whether the surviving record is acted on too, and has all of the other's links."""
    links = [set(map(address_key, own_links(each.record))) for each in (merged, survivor)]
    return survivor.action not in (None, Action.IGNORE) and bool(links[0]) and links[0] <= links[1]
