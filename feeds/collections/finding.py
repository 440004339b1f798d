"""Looking members up, by the vendor's number or by our record."""

from collections.abc import Collection as Several
from collections.abc import Sequence

from django.db import connection
from django.db.models import F

from catalog.models import CatalogRecord
from feeds.collections.keys import former_keys, key_of
from feeds.models import Collection, Member
from imports.collection_hooks import Found, Unchanged
from imports.models import Batch, DuplicateMember, Outcome, StagedRecord

_MERGED = DuplicateMember.objects.filter(included=True, group__merged=True).exclude(
    record_id=F("group__keeper_id")
)
MOST_MERGES = 10


def members_for(
    collection: Collection, rows: Sequence[StagedRecord], *, whole: bool = True
) -> list[tuple[str, Member | None]]:
    """Each row's key, and the member that has it or once had. Not `whole`, it lacks its text."""
    members = (
        collection.members.all() if whole else collection.members.defer("data", "owned", "shared")
    )
    keys = [key_of(row.record) for row in rows]
    found = {member.key: member for member in members.filter(key__in=set(keys))}
    former = [
        [] if key in found else [*former_keys(row.record), row.member]
        for key, row in zip(keys, rows, strict=True)
    ]
    if wanted := {key for some in former for key in some}:
        found |= {member.key: member for member in members.filter(key__in=wanted)}
    return [
        (key, next(filter(None, map(found.get, (key, *earlier))), None))
        for key, earlier in zip(keys, former, strict=True)
    ]


def present(record_ids: Several[int]) -> dict[int, tuple[int, int, str]]:
    """For each record, the id, digest and control number of it or of what it was merged into."""
    found: dict[int, tuple[int, int, str]] = {}
    aims = {record_id: record_id for record_id in record_ids}
    for _merge in range(MOST_MERGES):
        rows = CatalogRecord.objects.filter(pk__in=set(aims.values()))
        held = {row[0]: row for row in rows.values_list("id", "digest", "control_number")}
        found |= {start: held[aim] for start, aim in aims.items() if aim in held}
        lost = {aim for aim in aims.values() if aim not in held}
        if not lost:
            break
        keepers = dict(
            _MERGED.filter(record_id__in=lost).values_list("record_id", "group__keeper_id")
        )
        aims = {start: keeper for start, aim in aims.items() if (keeper := keepers.get(aim))}
    return found


def members_of(record_ids: Several[int]) -> dict[int, list[Member]]:
    """Those of all collections, with the members of any records that were merged into these."""
    aims = {record_id: record_id for record_id in record_ids}
    keepers = set(aims)
    for _merge in range(MOST_MERGES):
        rows = _MERGED.filter(group__keeper_id__in=keepers).values_list(
            "record_id", "group__keeper_id"
        )
        merged = {loser: aims[keeper] for loser, keeper in rows if keeper and loser not in aims}
        if not merged:
            break
        aims |= merged
        keepers = set(merged)
    found: dict[int, list[Member]] = {}
    for member in Member.objects.filter(record_id__in=list(aims)).defer("data").order_by("id"):
        found.setdefault(aims[member.record_id], []).append(member)
    return found


def find(collection: Collection, rows: Sequence[StagedRecord]) -> list[Found]:
    pairs = members_for(collection, rows, whole=False)
    held = present({member.record_id for _key, member in pairs if member})
    found = []
    for key, member in pairs:
        if member and member.record_id in held:
            found.append(Found(member.key, *held[member.record_id]))
        else:
            found.append(Found(member.key if member else key, gone=member is not None))
    return found


def unchanged(collection: Collection, digests: Several[int]) -> dict[int, Unchanged]:
    """One query, written out: building it from a thousand values takes longer than running it."""
    if not digests:
        return {}
    listed = ",".join(f"{each:d}" for each in digests)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT m.digest, m.key, r.id, r.digest, r.control_number, r.title, r.author, r.year "
            "FROM feeds_member m JOIN catalog_catalogrecord r ON r.id = m.record_id "
            f"WHERE m.collection_id = %s AND m.digest IN ({listed})",
            [collection.pk],
        )
        return {row[0]: Unchanged._make(row[1:]) for row in cursor.fetchall()}


def renumbered(collection: Collection, batch: Batch) -> dict[int, str]:
    """By position, the one unnamed member of each record that the rule found for a new number."""
    named = set(batch.records.values_list("member", flat=True))
    keys = set(collection.members.values_list("key", flat=True))
    if named <= keys or keys <= named:
        return {}
    matched = batch.records.filter(outcome=Outcome.MATCHED, status="", decision="", deleted=False)
    rows = matched.values_list("position", "target_id", "member")
    targets = {position: target_id for position, target_id, key in rows if key not in keys}
    unnamed: dict[int | None, list[str]] = {}
    for record_id, key in collection.members.values_list("record_id", "key"):
        if key not in named:
            unnamed.setdefault(record_id, []).append(key)
    return {at: old[0] for at, n in targets.items() if len(old := unnamed.pop(n, [])) == 1}
