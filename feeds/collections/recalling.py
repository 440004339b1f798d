"""Staging the members whose very bytes have come before, without reading them again.

Most of a monthly set is such, so the database makes their rows from what it already holds.
"""

from collections.abc import Sequence

from django.db import connection
from django.db.models import Exists, OuterRef

from catalog.models import CatalogRecord
from feeds.models import Collection
from imports.models import Batch, Outcome
from imports.staging.members import POINTS
from records.messages import Message, dump

_JSON = {
    "sqlite": {"object": "json_object", "array": "json_array"},
    "postgresql": {"object": "json_build_object", "array": "json_build_array"},
}
_INSERT = """
INSERT INTO imports_stagedrecord (
    batch_id, position, outcome, problem, warnings, warned, control_number, words, digest, data,
    member, title, author, year, target_id, target_digest, score, unchanged, evidence_json
)
SELECT %s, v.column1, %s, '', '', FALSE, m.control_number, m.words, m.digest, m.data,
    m.key, r.title, r.author, r.year, r.id, r.digest, {points}, TRUE,
    CAST({object}('matches', {array}({object}(
        'record_id', r.id, 'control_number', r.control_number, 'digest', r.digest,
        'score', {points}, 'checks', {array}(),
        'points', {array}({object}('label', CAST(%s AS text), 'worth', {points}, 'key', m.key))
    ))) AS text)
FROM (VALUES {pairs}) v
JOIN feeds_member m ON m.id = v.column2
JOIN catalog_catalogrecord r ON r.id = m.record_id
"""


def sources(collection: Collection) -> dict[int, int]:
    """The members' ids, by the fingerprint of the bytes that each last came as."""
    held = CatalogRecord.objects.filter(pk=OuterRef("record_id"))
    members = collection.members.filter(Exists(held)).exclude(source=0)
    return dict(members.values_list("source", "id"))


def stage(batch: Batch, recalled: Sequence[tuple[int, int]]) -> int:
    """Each pair is a position and a member's id. Returns how many of those still stand."""
    pairs = ",".join(f"({position:d},{member:d})" for position, member in recalled)
    statement = _INSERT.format(pairs=pairs, points=POINTS, **_JSON[connection.vendor])
    with connection.cursor() as cursor:
        cursor.execute(
            statement, [batch.pk, Outcome.MATCHED.value, dump(Message("number in the collection"))]
        )
        return int(cursor.rowcount)
