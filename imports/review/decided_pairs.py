"""Review decisions as labelled pairs, for evaluating a rule."""

from collections.abc import Collection, Iterator
from itertools import islice

from catalog.models import CatalogRecord, RecordVersion
from imports.models import Action, StagedRecord
from matching.evaluation.examples import Pair
from records.record import Record, digest

CHUNK = 200

_Seen = tuple[int, int]
"""A catalogue record's number, and its digest when it was put before the reviewer."""


def pairs() -> Iterator[Pair]:
    rows = (
        StagedRecord.objects.filter(decision__in=(Action.REPLACE, Action.ADD), problem="")
        .order_by("-decided_at", "-pk")
        .iterator(CHUNK)
    )
    while chunk := [(row, _answers(row)) for row in islice(rows, CHUNK)]:
        held = _as_seen({seen for _row, answers in chunk for seen in answers})
        for row, answers in chunk:
            for seen, same in answers.items():
                if seen in held:
                    yield Pair(row.record, held[seen], same)


def _answers(row: StagedRecord) -> dict[_Seen, bool]:
    """A candidate that tied with the chosen one may be its duplicate, so it gets no label."""
    candidates = row.evidence.candidates
    if row.decision == Action.ADD:
        return {(each.record_id, each.digest): False for each in candidates}
    if row.target_id is None or row.target_digest is None:
        return {}
    chosen = next((each.score for each in candidates if each.record_id == row.target_id), None)
    others = {(each.record_id, each.digest): False for each in candidates if each.score != chosen}
    return {(row.target_id, row.target_digest): True} | others


def _as_seen(wanted: Collection[_Seen]) -> dict[_Seen, Record]:
    """From the history where a record has changed: once overlaid, it would trivially agree."""
    now = CatalogRecord.objects.in_bulk({number for number, _digest in wanted})
    texts = {(number, row.digest): row.data for number, row in now.items()}
    changed = {seen[0] for seen in wanted if seen not in texts}
    versions = RecordVersion.objects.filter(record_id__in=changed)
    for number, before in versions.values_list("record_id", "before"):
        if before is not None:
            texts[number, digest(before)] = before
    return {seen: Record.unpack(texts[seen]) for seen in wanted if seen in texts}
