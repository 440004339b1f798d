"""Rows for the records that have come just as last time, which are most of a monthly set."""

from collections.abc import Mapping, Sequence

from core.db import bulk
from imports.intake import unpacking
from imports.models import Action, Batch, Outcome, StagedRecord
from imports.sources.interface import source_of
from matching.engine.evidence import dump
from records.reading import Entry
from records.record import Record

_COLUMNS = (
    *(*unpacking.COLUMNS, "member", "evidence_json", "score", "target_digest", "target_id"),
    *("proposed_target_id", "proposed", "by_number", "unchanged"),
)


def split(
    batch: Batch, chunk: Sequence[unpacking.Item], received: Mapping[int, Record]
) -> tuple[list[bulk.Row], list[unpacking.Item]]:
    """Finished rows for the unchanged records, and the other items.

    Such a row is listed under our record's title, which spares looking into the incoming one.
    """
    found = source_of(batch).unchanged(unpacking.records_in(chunk))
    proposed = Action(batch.on_match).value
    done, others = [], []
    for item in chunk:
        if isinstance(item, Entry) and (same := found.get(item.position)):
            [match] = same.evidence.matches
            listed = unpacking.row(batch, item, received, same.summary, Outcome.MATCHED.value)
            aim = (match.score, match.digest, match.record_id, match.record_id)
            done.append((*listed, same.member, dump(same.evidence), *aim, proposed, True, True))
        else:
            others.append(item)
    return done, others


def store(rows: Sequence[bulk.Row]) -> None:
    bulk.insert(StagedRecord, _COLUMNS, rows)
